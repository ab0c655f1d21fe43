# Designed by two-dof for pump.yaml.
format: 1
time-unit: s
two-dof:
  setpoint:
    - ["1.6094992314574645*(8.38758737137719*s+1)/(4*s+1)"]
  reference: ["1*exp(-1.970725824912609*s)/(4*s+1)"]
  feedback:
    - ["1.6094992314574645*(8.38758737137719*s+1)/(6*s+1)"]
  load: ["1*exp(-1.970725824912609*s)/(6*s+1)"]
origin:
  method: two-dof
  lambda: [4]
  lambda-load: [6]
