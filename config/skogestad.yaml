# Skogestad's high-purity column on the simulator, in scaled variables.
# mimo hil config/skogestad.yaml
format: 1
scan: 5 s
data: data/skogestad
web: 127.0.0.1:8080
devices:
  rack: { address: 127.0.0.1:5020, timeout: 200 ms }
plants:
  column:
    model: models/skogestad.yaml
    measurements:
      yD: { range: [-20, 20], setpoint: 0, limits: [-10, 10], io: { device: rack, table: input, address: 0, type: float32 } }
      xB: { range: [-20, 20], setpoint: 0, limits: [-10, 10], io: { device: rack, table: input, address: 2, type: float32 } }
    actuators:
      reflux: { range: [-2, 2], nominal: 0, test-step: 0.04, io: { device: rack, table: holding, address: 0, type: float32 } }
      boilup: { range: [-2, 2], nominal: 0, test-step: 0.04, io: { device: rack, table: holding, address: 2, type: float32 } }
