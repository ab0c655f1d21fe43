format: 1
time-unit: min
matrix:
  - ["2 / (10s + 1)"]
signs-in-doubt: true
