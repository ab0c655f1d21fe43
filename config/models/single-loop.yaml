# A made-up heater: one lag and a dead time.
format: 1
time-unit: s
inputs: [power]
outputs: [temperature]
matrix:
  - ["0.9 exp(-20s) / (120s + 1)"]
