# For heater, tuned by the method quick.
format: 1
time-unit: s
loops:
  - { kp: 0.9421171460102774, ki: 0.15455192009280572, lead: 1.2117812991756427, lag: 0.060589064958782135 }
