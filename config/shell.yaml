# The Shell heavy-oil fractionator on the simulator, in scaled variables.
# mimo hil config/shell.yaml
format: 1
scan: 10 s
data: data/shell
web: 127.0.0.1:8080
devices:
  rack: { address: 127.0.0.1:5020, timeout: 200 ms }
plants:
  fractionator:
    model: models/shell.yaml
    measurements:
      top-end-point: { range: [-2, 2], setpoint: 0, limits: [-1, 1], io: { device: rack, table: input, address: 0, type: float32 } }
      side-end-point: { range: [-2, 2], setpoint: 0, limits: [-1, 1], io: { device: rack, table: input, address: 2, type: float32 } }
      bottom-temperature: { range: [-2, 2], setpoint: 0, limits: [-1, 1], io: { device: rack, table: input, address: 4, type: float32 } }
    actuators:
      top-draw: { range: [-0.5, 0.5], nominal: 0, test-step: 0.05, io: { device: rack, table: holding, address: 0, type: float32 } }
      side-draw: { range: [-0.5, 0.5], nominal: 0, test-step: 0.05, io: { device: rack, table: holding, address: 2, type: float32 } }
      bottom-reflux: { range: [-0.5, 0.5], nominal: 0, test-step: 0.05, io: { device: rack, table: holding, address: 4, type: float32 } }
