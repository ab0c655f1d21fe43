format: 1
scan: 1 s
data: data
retain-for: 36500 d
watchdog: 1 min
heartbeat: { device: rack, register: 00001 }
history: { interval: 1 s, keep-for: 36500 d, max-megabytes: 100 }
real-time: { priority: 0, cpu: 0, lock-memory: false }
devices:
  rack:
    address: 127.0.0.1:15720
    unit-id: 3
    timeout: 30 s
    connect-pause: 1 ms
    request-pause: 0 s
    max-registers: 32
    max-gap: 2
    write-function: single
    read-back: true
    startup-writes: [{ address: 100, value: 1 }]
    recovery-writes: [{ address: 0x1121, value: 0xBECF }]
plants:
  heater:
    model: model.yaml
    controller: controller.yaml
    start: auto
    hold-for: 2 min
    resume: after-hold
    interlock: { io: { device: rack, register: 10001 }, trips-when: false }
    measurements:
      y:
        unit: °C
        range: [0, 100]
        setpoint: 50
        limits: [30, 70]
        ramp: 1/s
        filter: 100 ms
        stale-after: 1 min
        frozen-after: 1 h
        alarm-high: 51.5
        alarm-low: 20
        alarm-deadband: 0.1
        io: { device: rack, table: input, address: 0, type: int32, order: cdab, raw: [0, 1000000], fault-values: [-1], ne43: true }
    actuators:
      u:
        unit: "%"
        range: [0, 100]
        nominal: 40
        test-step: 2
        safe: hold
        safe-at-once: true
        rate: 10/s
        saturation-alarm-after: 5 min
        io: { device: rack, register: 40001, type: uint16, raw: [0, 27648] }
