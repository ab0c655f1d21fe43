# A short loss of a measurement holds its loop. A long one sends it to manual, with its actuator at the safe value.
# mimo scenario config/wood-berry.yaml config/scenarios/sensor-loss.yaml
format: 1
until: 10 min
timeline:
  - { at: 1 min, do: no-value, target: column.xB, for: 20 s }
  - { at: 3 min, do: no-value, target: column.xB, for: 3 min }
expect:
  - { target: column.xB, mode: hold, from: 61 s, until: 79 s }
  - { target: column.xB, mode: auto, from: 90 s, until: 179 s }
  - { target: column.steam, moves-at-most: 0.004, until: 239 s }
  - { alarm: "column.xB:bad-quality", from: 3 min }
  - { target: column.steam, between: [0.999, 1.001], from: 5 min }
  - { target: column.xB, mode: manual, from: 5 min }
