# Fourth-order plant with no dead time (Palmor, Halevi and Krasney 1995); Tsay's second example.
format: 1
time-unit: s
inputs: [u1, u2]
outputs: [y1, y2]
matrix:
  - ["0.5 / ((0.1s + 1)^2 (0.2s + 1)^2)", "-1 / ((0.1s + 1)(0.2s + 1)^2)"]
  - ["1 / ((0.1s + 1)(0.2s + 1)^2)", "2.4 / ((0.1s + 1)(0.2s + 1)^2 (0.5s + 1))"]
