# A setpoint step that leaves the other product alone, then a load.
# mimo scenario config/wood-berry.yaml config/scenarios/setpoint-and-load.yaml
format: 1
until: 4 h
timeline:
  - { at: 5 min, do: set, target: column.xD, value: 96.5 }
  - { at: 2 h, do: load, target: column.steam, value: 0.02 }
expect:
  - { target: column.xB, moves-at-most: 0.01, until: 2 h }
  - { target: column.xD, between: [96.49, 96.51], from: 90 min, until: 2 h }
  - { target: column.xB, between: [2.99, 3.01], from: 220 min }
  - { no-alarm: any }
