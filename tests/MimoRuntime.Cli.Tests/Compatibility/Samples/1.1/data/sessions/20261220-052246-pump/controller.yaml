# For pump, tuned by the method quick.
format: 1
time-unit: s
loops:
  - { kp: 1.403996569586865, ki: 0.47891980325709615, lead: 2.931590132707802, lag: 0.17928672594924872, derivative-weight: 0 }
