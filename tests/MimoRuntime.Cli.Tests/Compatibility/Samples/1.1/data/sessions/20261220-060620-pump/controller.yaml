# For pump, tuned by the method quick.
format: 1
time-unit: s
loops:
  - { kp: 2.074517555758384, ki: 0.47181621619823527, lead: 1.6498327110819084, lag: 0.08249163555409542, derivative-weight: 0 }
