# Johansson's quadruple tank (2000), nonlinear, at its minimum-phase operating point. For --truth and --rehearse.
format: 1
quadruple-tank:
  voltages: [3, 3]
  pump-gains: [3.33, 3.35]
  splits: [0.7, 0.6]
