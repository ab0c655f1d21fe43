# Johansson's quadruple tank (2000), linearised at its non-minimum-phase operating point.
format: 1
time-unit: s
inputs: [pump1, pump2]
outputs: [level1, level2]
matrix:
  - ["1.5144 / (62.809s + 1)", "2.4354 / ((38.728s + 1)(62.809s + 1))"]
  - ["2.5723 / ((56.604s + 1)(91.981s + 1))", "1.6076 / (91.981s + 1)"]
