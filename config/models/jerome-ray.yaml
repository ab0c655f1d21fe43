# Plant with a right-half-plane zero in every element; the second example of Liu, Zhang and Gao 2007.
format: 1
time-unit: s
inputs: [u1, u2]
outputs: [y1, y2]
matrix:
  - ["(-s + 1) exp(-2s) / (s^2 + 1.5s + 1)", "0.5 (-s + 1) exp(-4s) / ((2s + 1)(3s + 1))"]
  - ["0.33 (-s + 1) exp(-6s) / ((4s + 1)(5s + 1))", "(-s + 1) exp(-3s) / (4s^2 + 6s + 1)"]
