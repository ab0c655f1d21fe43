# Solid-fuel boiler with one fast and one slow loop; Tsay's third example.
format: 1
time-unit: s
inputs: [u1, u2]
outputs: [y1, y2]
matrix:
  - ["-exp(-2s) / (10s + 1)", "-1 / (10s + 1)"]
  - ["0", "exp(-10s) / (60s + 1)"]
