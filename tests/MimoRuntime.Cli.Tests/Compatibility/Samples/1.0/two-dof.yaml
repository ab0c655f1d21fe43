# Designed by two-dof for model.yaml.
format: 1
time-unit: s
two-dof:
  setpoint:
    - ["0.5*(10*s+1)/(4*s+1)"]
  reference: ["1*exp(-2*s)/(4*s+1)"]
  feedback:
    - ["0.5*(10*s+1)/(4*s+1)"]
  load: ["1*exp(-2*s)/(4*s+1)"]
origin:
  method: two-dof
  lambda: [4]
