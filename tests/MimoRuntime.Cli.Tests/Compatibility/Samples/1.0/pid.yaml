format: 1
time-unit: min
loops:
  - { kc: 0.75, ti: 0.2, td: 0.01, tf: 0.001 }
