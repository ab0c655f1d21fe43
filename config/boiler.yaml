# The solid-fuel boiler on the simulator, in scaled variables.
# mimo tune config/boiler.yaml --method tracking --rehearse config/models/boiler.yaml
format: 1
scan: 100 ms
data: data/boiler
web: 127.0.0.1:8080
devices:
  rack: { address: 127.0.0.1:5020, timeout: 200 ms }
plants:
  boiler:
    model: models/boiler.yaml
    measurements:
      y1: { range: [-5, 5], setpoint: 0, limits: [-1, 1], io: { device: rack, table: input, address: 0, type: float32 } }
      y2: { range: [-5, 5], setpoint: 0, limits: [-1, 1], io: { device: rack, table: input, address: 2, type: float32 } }
    actuators:
      u1: { range: [-5, 5], nominal: 0, test-step: 0.5, io: { device: rack, table: holding, address: 0, type: float32 } }
      u2: { range: [-5, 5], nominal: 0, test-step: 0.5, io: { device: rack, table: holding, address: 2, type: float32 } }
