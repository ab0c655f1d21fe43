format: 1
time-unit: s
inputs: [u]
outputs: [y]
matrix:
  - ["2 exp(-2s) / (10s + 1)"]
