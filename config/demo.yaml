# What "mimo demo" runs, on free ports: the Wood-Berry column under two plain PI loops. The runtime has no model; tuning must find one.
format: 1
scan: 1 s
data: data
web: 127.0.0.1:8080
devices:
  rack: { address: 127.0.0.1:5020, unit-id: 1, timeout: 1 s }
plants:
  column:
    controller: controllers/wood-berry-blt.yaml
    start: auto
    hold-for: 30 min
    measurements:
      xD: { unit: mol%, range: [90, 100], setpoint: 96, limits: [94.5, 97.5], alarm-low: 94, alarm-high: 98,
            io: { device: rack, table: input, address: 0, type: float32 } }
      xB: { unit: mol%, range: [0, 10], setpoint: 3, limits: [1.5, 4.5], alarm-low: 1, alarm-high: 5,
            io: { device: rack, table: input, address: 2, type: float32 } }
    actuators:
      reflux: { unit: lb/min, range: [1, 3], nominal: 1.95, test-step: 0.2, safe: hold, io: { device: rack, table: holding, address: 0, type: float32 } }
      steam: { unit: lb/min, range: [1, 3], nominal: 1.71, test-step: 0.1, safe: 1.0, io: { device: rack, table: holding, address: 2, type: float32 } }
