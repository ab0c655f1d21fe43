# Johansson's quadruple tank (2000), linearised at its minimum-phase operating point.
format: 1
time-unit: s
inputs: [pump1, pump2]
outputs: [level1, level2]
matrix:
  - ["2.5956 / (62.356s + 1)", "1.4921 / ((22.761s + 1)(62.356s + 1))"]
  - ["1.4147 / ((30.09s + 1)(90.631s + 1))", "2.8464 / (90.631s + 1)"]
