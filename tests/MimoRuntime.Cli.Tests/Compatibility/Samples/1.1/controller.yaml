format: 1
time-unit: s
loops:
  - { kc: -1.5, ti: 250, td: 5, tf: 2, setpoint-weight: 0.5, derivative-weight: 0 }
feedforward:
  - ["exp(-4s) / (2s + 1)"]
