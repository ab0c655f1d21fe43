format: 1
time-unit: s
loops:
  - { kp: 1, ki: 0.1, lead: 1, lag: 0.5 }
decoupler:
  - ["0.5*exp(-0.5*s)/(0.25*s+1)"]
