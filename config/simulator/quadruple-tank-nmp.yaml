# Johansson's quadruple tank (2000), nonlinear, at its non-minimum-phase operating point. For --truth and --rehearse.
format: 1
quadruple-tank:
  voltages: [3.15, 3.15]
  pump-gains: [3.14, 3.29]
  splits: [0.43, 0.34]
