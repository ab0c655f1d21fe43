# The Ogunnaike-Ray column on the simulator, in deviations from its operating point.
# mimo tune config/ogunnaike-ray.yaml --method tracking --rehearse config/models/ogunnaike-ray.yaml
format: 1
scan: 5 s
data: data/ogunnaike-ray
web: 127.0.0.1:8080
devices:
  rack: { address: 127.0.0.1:5020, timeout: 200 ms }
plants:
  column:
    model: models/ogunnaike-ray.yaml
    measurements:
      y1: { range: [-0.5, 0.5], setpoint: 0, limits: [-0.1, 0.1], io: { device: rack, table: input, address: 0, type: float32 } }
      y2: { range: [-0.5, 0.5], setpoint: 0, limits: [-0.2, 0.2], io: { device: rack, table: input, address: 2, type: float32 } }
      y3: { range: [-25, 25], setpoint: 0, limits: [-5, 5], io: { device: rack, table: input, address: 4, type: float32 } }
    actuators:
      u1: { range: [-1, 1], nominal: 0, test-step: 0.1, io: { device: rack, table: holding, address: 0, type: float32 } }
      u2: { range: [-1, 1], nominal: 0, test-step: 0.05, io: { device: rack, table: holding, address: 2, type: float32 } }
      u3: { range: [-50, 50], nominal: 0, test-step: 5, io: { device: rack, table: holding, address: 4, type: float32 } }
