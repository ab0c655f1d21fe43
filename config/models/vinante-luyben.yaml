# Methanol-water column of Vinante and Luyben, as in Liu, Zhang and Gu 2005 and Vu and Lee 2010.
format: 1
time-unit: min
inputs: [u1, u2]
outputs: [y1, y2]
matrix:
  - ["-2.2 exp(-s) / (7s + 1)", "1.3 exp(-0.3s) / (7s + 1)"]
  - ["-2.8 exp(-1.8s) / (9.5s + 1)", "4.3 exp(-0.35s) / (9.2s + 1)"]
