# Skogestad's high-purity column, in scaled variables. Its relative gain is 35, so a decoupler fails on small errors in the actuators.
format: 1
time-unit: min
inputs: [reflux, boilup]
outputs: [yD, xB]
matrix:
  - ["87.8 / (75s + 1)", "-86.4 / (75s + 1)"]
  - ["108.2 / (75s + 1)", "-109.6 / (75s + 1)"]
