# Tyreus' column; the first example of Liu, Zhang and Gao 2007, which counts its time in seconds.
format: 1
time-unit: s
inputs: [u1, u2, u3]
outputs: [y1, y2, y3]
matrix:
  - ["1.986 exp(-0.71s) / (66.7s + 1)", "-5.24 exp(-60s) / (400s + 1)", "-5.984 exp(-2.24s) / (14.29s + 1)"]
  - ["-0.0204 exp(-0.59s) / (7.14s + 1)^2", "0.33 exp(-0.68s) / (2.38s + 1)^2", "-2.38 exp(-0.42s) / (1.43s + 1)^2"]
  - ["-0.374 exp(-7.75s) / (22.22s + 1)", "11.3 exp(-3.79s) / (21.74s + 1)^2", "9.811 exp(-1.59s) / (11.36s + 1)"]
