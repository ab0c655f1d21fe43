# The Shell heavy-oil fractionator, in scaled variables. g33 has no dead time.
format: 1
time-unit: min
inputs: [top-draw, side-draw, bottom-reflux]
outputs: [top-end-point, side-end-point, bottom-temperature]
matrix:
  - ["4.05 exp(-27s) / (50s + 1)", "1.77 exp(-28s) / (60s + 1)", "5.88 exp(-27s) / (50s + 1)"]
  - ["5.39 exp(-18s) / (50s + 1)", "5.72 exp(-14s) / (60s + 1)", "6.9 exp(-15s) / (40s + 1)"]
  - ["4.38 exp(-20s) / (33s + 1)", "4.42 exp(-22s) / (44s + 1)", "7.2 / (19s + 1)"]
