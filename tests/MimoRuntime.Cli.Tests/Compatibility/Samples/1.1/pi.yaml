format: 1
time-unit: s
loops: [{ kc: 0.5, ti: 20 }]
