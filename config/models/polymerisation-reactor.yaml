# Industrial polymerisation reactor; the third example of Liu, Zhang and Gu 2005.
format: 1
time-unit: h
inputs: [u1, u2]
outputs: [y1, y2]
matrix:
  - ["22.89 exp(-0.2s) / (4.572s + 1)", "-11.64 exp(-0.4s) / (1.807s + 1)"]
  - ["4.689 exp(-0.2s) / (2.174s + 1)", "5.8 exp(-0.4s) / (1.801s + 1)"]
