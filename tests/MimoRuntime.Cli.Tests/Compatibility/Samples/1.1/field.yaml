format: 1
scan: 1 s
devices:
  drive:
    serial: COM3
    baud: 9600
    parity: none
    stop-bits: 1
    every: 2 s
    write: on-change
    write-deadband: 0.5
    write-refresh: 1 h
  rack: { address: localhost, framing: rtu, baud: 38400, read-back-offset: 512, tolerate: [unit-id, write-echo] }
signals:
  running: { io: { device: drive, register: 30001, bit: 3 } }
  total: { io: { device: drive, register: 30002, type: float64 } }
  water: { range: [0, 200], io: { device: rack, register: 30001, type: float32 } }
plants:
  bath:
    measurements:
      T: { range: [0, 100], setpoint: 50, setpoint-from: "water / 2", io: { device: rack, register: 30003, type: float32 } }
    actuators:
      heat:
        range: [-100, 100]
        nominal: 0
        split:
          cool: { from: [0, -100], to: [0, 100], curve: [[0, 0], [50, 80], [100, 100]], io: { device: rack, register: 40001, type: float32 } }
          steam: { from: [0, 100], to: [0, 10], range: [0, 10], pulse: { period: 20 s }, io: { device: rack, register: 00001 } }
  blend:
    measurements:
      strength: { range: [0, 100], setpoint: 20, value: "100 * dye.flow / water" }
    actuators:
      ratio: { range: [0, 0.5], nominal: 0.2, drives: dye.flow, times: water }
  dye:
    measurements:
      flow: { range: [0, 100], setpoint: 20, io: { device: rack, register: 30005, type: float32 } }
    actuators:
      speed: { range: [0, 100], nominal: 20, curve: [[0, 0], [30, 60], [100, 100]], io: { device: drive, register: 40001, type: uint16 } }
  guard:
    measurements:
      pressure: { range: [0, 10], setpoint: 8, io: { device: rack, register: 30007, type: float32 } }
    actuators:
      most: { range: [0, 100], nominal: 100, override: { actuator: dye.speed, select: low } }
  circuit:
    measurements:
      T: { range: [0, 100], setpoint: 60, io: { device: rack, register: 30009, type: float32 } }
    actuators:
      valve:
        range: [0, 100]
        nominal: 40
        steps: { raise: { device: rack, register: 00002 }, lower: { device: rack, register: 00003 }, travel: 2 min }
