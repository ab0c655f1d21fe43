# Luyben's BLT settings for the Wood-Berry column: two cautious PI loops and no decoupler.
format: 1
time-unit: min
loops:
  - { kc: 0.375, ti: 8.29 }
  - { kc: -0.075, ti: 23.6 }
