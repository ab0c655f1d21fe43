# The quadruple tank on the simulator, at its minimum-phase operating point.
# mimo hil config/quadruple-tank.yaml --truth config/simulator/quadruple-tank.yaml
format: 1
scan: 1 s
data: data/quadruple-tank
web: 127.0.0.1:8080
devices:
  rack: { address: 127.0.0.1:5020, timeout: 200 ms }
plants:
  tank:
    model: models/quadruple-tank.yaml
    measurements:
      level1: { unit: V, range: [0, 10], setpoint: 6.131, limits: [4, 8.5], io: { device: rack, table: input, address: 0, type: float32 } }
      level2: { unit: V, range: [0, 10], setpoint: 6.392, limits: [4, 8.5], io: { device: rack, table: input, address: 2, type: float32 } }
    actuators:
      pump1: { unit: V, range: [0, 10], nominal: 3, test-step: 0.3, safe: 0, io: { device: rack, table: holding, address: 0, type: float32 } }
      pump2: { unit: V, range: [0, 10], nominal: 3, test-step: 0.3, safe: 0, io: { device: rack, table: holding, address: 2, type: float32 } }
