format: 1
quadruple-tank:
  voltages: [3, 3]
  pump-gains: [3.33, 3.35]
  splits: [0.7, 0.6]
  tank-areas: [28, 32, 28, 32]
  outlet-areas: [0.071, 0.057, 0.071, 0.057]
  sensor-gain: 0.5
