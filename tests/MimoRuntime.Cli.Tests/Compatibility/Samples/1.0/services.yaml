format: 1
scan: 100 ms
web: { listen: 127.0.0.1:8443, certificate: page.pem, certificate-key: page.key, allow-insecure: false, hosts: [plant.example] }
modbus-server: { listen: 127.0.0.1:5021, writers: [127.0.0.1, 127.1.0.0/16], max-connections: 4 }
mqtt: { broker: localhost:8883, topic: site/heater, tls: true, authority: broker.pem, user: heater, password-file: broker.secret }
devices:
  rack: { address: localhost }
plants:
  heater:
    measurements:
      y: { range: [0, 100], setpoint: 50, io: { device: rack, register: 30001, type: float32 } }
    actuators:
      u: { range: [0, 100], nominal: 40, safe: 0, io: { device: rack, register: 40001, type: float32 } }
