format: 1
until: 5 min
truth: { heater: model.yaml }
noise: 0.001
seed: 2
timeline:
  - { at: 10 s, do: set, target: heater.y, value: 52 }
  - { at: 20 s, do: busy, target: rack, chance: 0.1, for: 2 s, every: 20 s }
  - { at: 30 s, do: drift, target: heater.y, rate: 0.1/h }
  - { at: 40 s, do: late-reply, target: rack, time: 1 ms, for: 2 s }
  - { at: 50 s, do: change, target: heater, model: model.yaml }
expect:
  - { target: heater.y, between: [51.9, 52.1], from: 4 min }
  - { target: heater.u, moves-at-most: 0.01, until: 9 s }
  - { target: heater.y, mode: auto, until: 9 s }
  - { target: heater.y, quality: good, until: 9 s }
  - { alarm: "heater.y:high" }
  - { no-alarm: "heater.y:low" }
  - { heartbeat-within: 1 min }
