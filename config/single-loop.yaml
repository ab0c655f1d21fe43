# One temperature loop on the simulator.
# mimo tune config/single-loop.yaml --method tracking --rehearse config/models/single-loop.yaml
format: 1
scan: 1 s
data: data/single-loop
web: 127.0.0.1:8080
devices:
  rack: { address: 127.0.0.1:5020, timeout: 200 ms }
plants:
  heater:
    model: models/single-loop.yaml
    measurements:
      temperature: { unit: °C, range: [0, 150], setpoint: 60, limits: [50, 70], io: { device: rack, table: input, address: 0, type: float32 } }
    actuators:
      power: { unit: "%", range: [0, 100], nominal: 40, test-step: 10, io: { device: rack, table: holding, address: 0, type: float32 } }
