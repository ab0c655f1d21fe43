# Four rooms cooled by one air supply.
format: 1
time-unit: s
inputs: [damper1, damper2, damper3, damper4]
outputs: [room1, room2, room3, room4]
matrix:
  - ["-0.098 exp(-17s) / (122s + 1)", "-0.036 exp(-27s) / (149s + 1)", "-0.014 exp(-32s) / (158s + 1)", "-0.017 exp(-30s) / (155s + 1)"]
  - ["-0.043 exp(-25s) / (147s + 1)", "-0.092 exp(-16s) / (130s + 1)", "-0.011 exp(-33s) / (156s + 1)", "-0.012 exp(-34s) / (157s + 1)"]
  - ["-0.012 exp(-31s) / (153s + 1)", "-0.016 exp(-34s) / (151s + 1)", "-0.102 exp(-16s) / (118s + 1)", "-0.033 exp(-26s) / (146s + 1)"]
  - ["-0.013 exp(-32s) / (156s + 1)", "-0.015 exp(-31s) / (159s + 1)", "-0.029 exp(-25s) / (144s + 1)", "-0.108 exp(-18s) / (128s + 1)"]
