# heater, as identified by the method quick.
format: 1
time-unit: s
inputs: [u]
outputs: [y]
matrix:
  - ["1.980697811046367*exp(-1.9816045598596415*s)/(9.947709842905924*s+1)"]
