# For heater, tuned by the method quick.
format: 1
time-unit: s
loops:
  - { kp: 1.0067730605750513, ki: 0.152060850845126, lead: 1.1034760700289759, lag: 0.06978995449566057 }
