# pump, as identified by the method quick.
format: 1
time-unit: s
inputs: [speed]
outputs: [flow]
matrix:
  - ["0.6066460358644433*exp(-1.984366355991474*s)/(8.049497195766449*s+1)"]
