# pump, as identified by the method quick.
format: 1
time-unit: s
inputs: [speed]
outputs: [flow]
matrix:
  - ["0.6213112628171067*exp(-1.970725824912609*s)/(8.38758737137719*s+1)"]
