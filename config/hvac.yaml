# Four air-conditioned rooms on the simulator.
# mimo hil config/hvac.yaml
format: 1
scan: 1 s
data: data/hvac
web: 127.0.0.1:8080
devices:
  rack: { address: 127.0.0.1:5020, timeout: 200 ms }
plants:
  rooms:
    model: models/hvac.yaml
    measurements:
      room1: { unit: °C, range: [10, 35], setpoint: 22, limits: [19, 25], io: { device: rack, table: input, address: 0, type: float32 } }
      room2: { unit: °C, range: [10, 35], setpoint: 22, limits: [19, 25], io: { device: rack, table: input, address: 2, type: float32 } }
      room3: { unit: °C, range: [10, 35], setpoint: 22, limits: [19, 25], io: { device: rack, table: input, address: 4, type: float32 } }
      room4: { unit: °C, range: [10, 35], setpoint: 22, limits: [19, 25], io: { device: rack, table: input, address: 6, type: float32 } }
    actuators:
      damper1: { unit: "%", range: [0, 100], nominal: 50, test-step: 10, io: { device: rack, table: holding, address: 0, type: float32 } }
      damper2: { unit: "%", range: [0, 100], nominal: 50, test-step: 10, io: { device: rack, table: holding, address: 2, type: float32 } }
      damper3: { unit: "%", range: [0, 100], nominal: 50, test-step: 10, io: { device: rack, table: holding, address: 4, type: float32 } }
      damper4: { unit: "%", range: [0, 100], nominal: 50, test-step: 10, io: { device: rack, table: holding, address: 6, type: float32 } }
