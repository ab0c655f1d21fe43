format: 1
name: Sample works
scan: 1 s
data: data
retain-for: 36500 d
watchdog: 1 h
history: { interval: 5 s, keep-for: 36500 d }
real-time: { priority: 0, lock-memory: false }
modbus-server: { listen: 127.0.0.1:15721, writers: [127.0.0.1], order: cdab }
devices:
  rack: { address: 127.0.0.1:15720, timeout: 30 s }
signals:
  inflow:
    description: From the filters
    unit: m³/h
    range: [0, 60]
    alarm-high-high: 45
    alarm-high: 28
    alarm-low: 10
    alarm-low-low: 5
    alarm-delay: 3 s
    alarm-priority: { high-high: 1, high: 3, low: 2, low-low: 1, bad-quality: 3 }
    io: { device: rack, table: input, address: 0, type: float32 }
  vent-at: { range: [0, 100], initial: 70 }
  vent: { value: "tank.level > vent-at", output: { device: rack, table: coil, address: 1 }, safe: 1, hold-for: 5 s }
plants:
  tank:
    model: model.yaml
    controller: controller.yaml
    start: auto
    loads:
      inflow: { value: inflow, nominal: 30 }
    measurements:
      level:
        description: Buffer tank
        range: [0, 100]
        setpoint: 50
        alarm-deviation: 20
        alarm-priority: { deviation: 2 }
        io: { device: rack, table: input, address: 2, type: float32 }
    actuators:
      demand: { range: [0, 60], nominal: 30, drives: pump.flow }
  pump:
    controller: pi.yaml
    start: cascade
    measurements:
      flow: { range: [0, 60], setpoint: 30, limits: [15, 45], io: { device: rack, table: input, address: 4, type: float32 } }
    actuators:
      speed: { range: [0, 100], nominal: 50, test-step: 10, io: { device: rack, table: holding, address: 0, type: float32 } }
  oven:
    controller: pi.yaml
    start: auto
    every: 2 s
    interlock: { value: "oven.T > 190" }
    profiles:
      bake:
        - { to: { T: 110 }, over: 20 s }
        - { soak: 100 d, within: 50 }
        - { to: { T: 100 }, rate: 1/min }
    measurements:
      T: { range: [0, 200], setpoint: 100, io: { device: rack, table: input, address: 6, type: float32 } }
    actuators:
      heater: { range: [0, 100], nominal: 50, safe: 0, pulse: { period: 10 s, shortest: 1 s }, io: { device: rack, table: coil, address: 0 } }
