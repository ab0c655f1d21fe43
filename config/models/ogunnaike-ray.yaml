# Ethanol-water column with a side stream (Ogunnaike and others), as in Vu and Lee 2010.
format: 1
time-unit: min
inputs: [u1, u2, u3]
outputs: [y1, y2, y3]
matrix:
  - ["0.66 exp(-2.6s) / (6.7s + 1)", "-0.61 exp(-3.5s) / (8.64s + 1)", "-0.0049 exp(-s) / (9.06s + 1)"]
  - ["1.11 exp(-6.5s) / (3.25s + 1)", "-2.36 exp(-3s) / (5s + 1)", "-0.01 exp(-1.2s) / (7.09s + 1)"]
  - ["-34.68 exp(-9.2s) / (8.15s + 1)", "46.2 exp(-9.4s) / (10.9s + 1)", "0.87 (11.61s + 1) exp(-s) / ((3.89s + 1)(18.8s + 1))"]
