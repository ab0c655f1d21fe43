format: 1
fmu:
  file: lag.fmu
  inputs: { speed: u }
  outputs: { flow: x }
  parameters: { gain: 0.6, lag: 8 }
  step: 500 ms
