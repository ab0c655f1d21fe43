format: 1
until: 40 min
truth: equations.yaml
timeline:
  - { at: 10 s, do: set, target: vent-at, value: 40 }
  - { at: 20 s, do: start-profile, target: oven.bake }
  - { at: 30 s, do: pause-profile, target: oven.bake }
  - { at: 40 s, do: start-profile, target: oven.bake }
  - { at: 1 min, do: parameter, target: supply, value: 36 }
  - { at: 2 min, do: auto, target: pump }
  - { at: 130 s, do: cascade, target: pump }
  - { at: 3 min, do: wrong-echo, target: rack, for: 1 s }
  - { at: 30 min, do: stop-profile, target: oven.bake }
expect:
  - { target: vent, between: [0.5, 1.5], from: 20 s, until: 2 min }
  - { target: oven.T, between: [105, 115], from: 20 min, until: 29 min }
  - { target: pump.flow, between: [35.9, 36.1], from: 30 min }
  - { target: pump.flow, mode: cascade, from: 4 min }
  - { target: tank.level, error-at-most: 0.1, from: 30 min }
  - { alarm: "inflow:high" }
