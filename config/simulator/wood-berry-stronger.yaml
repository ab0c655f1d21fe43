# The Wood-Berry column with every gain a fifth higher. For --truth and for a "change" in a scenario.
format: 1
time-unit: min
inputs: [reflux, steam]
outputs: [xD, xB]
matrix:
  - ["15.36 exp(-s) / (16.7s + 1)", "-22.68 exp(-3s) / (21s + 1)"]
  - ["7.92 exp(-7s) / (10.9s + 1)", "-23.28 exp(-3s) / (14.4s + 1)"]
