# Designed by eotf for model.yaml.
format: 1
time-unit: s
loops:
  - { kc: -4.734154040856595, ti: 68.71629337512745, setpoint-weight: 0.55 }
feedforward:
  - ["-0.3260014594216867+0.17275254375188173*(10*s+1)*exp(-10*s)/(2.22*s+1)-0.9255512308206145*exp(-12*s)/(1.7*s+1)+2.0788001464904196*exp(-3*s)/(2.9*s+1)"]
origin:
  method: eotf
  lambda: [21.00379514809279]
  options: { tune-for: loads }
