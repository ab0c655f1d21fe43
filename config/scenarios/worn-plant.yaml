# Noise, coarse readings, a drifting analyser, worn valves, and a column whose gains grow by a fifth.
# mimo scenario config/wood-berry.yaml config/scenarios/worn-plant.yaml
format: 1
until: 6 h
noise: 0.001
timeline:
  - { do: quantise, target: column.xD, value: 0.002 }
  - { do: drift, target: column.xB, rate: 0.005/h }
  - { do: stiction, target: column.reflux, value: 0.005 }
  - { do: deadband, target: column.steam, value: 0.005 }
  - { at: 1 h, do: change, target: column, model: ../simulator/wood-berry-stronger.yaml }
  - { at: 2 h, do: set, target: column.xD, value: 96.5 }
expect:
  - { target: column.xD, between: [96.4, 96.6], from: 3 h }
  - { target: column.xB, between: [2.9, 3.1] }
  - { target: column.xD, mode: auto }
