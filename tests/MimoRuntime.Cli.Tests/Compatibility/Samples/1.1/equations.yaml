format: 1
time-unit: s
equations:
  inputs: [speed, heater]
  parameters: { supply: 30 }
  let:
    pumped: "lag(0.6 * delay(speed, 2), 8)"
  states:
    height: { initial: 50, rate: "(delay(supply, 12) - pumped) / 100", range: [0, 100] }
    warmth: { initial: 100, rate: "(50 + heater - warmth) / 60" }
  outputs: { level: height, flow: pumped, inflow: supply, T: warmth }
