format: 1
time-unit: s
inputs: [demand]
outputs: [level]
matrix:
  - ["-0.01 exp(-2s) / (s (10s + 1))"]
loads: [inflow]
load-matrix:
  - ["0.01 exp(-12s) / s"]
warnings: [The test was short.]
