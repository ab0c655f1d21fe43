# heater, as identified by the method quick.
format: 1
time-unit: s
inputs: [u]
outputs: [y]
matrix:
  - ["2.030976233817894*exp(-1.9844357981902299*s)/(10.25727704215748*s+1)"]
