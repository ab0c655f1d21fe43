# What devices and networks do to a link. No actuator may move by more than 0.2 % of its range, and afterwards control must go on.
# mimo scenario config/wood-berry.yaml config/scenarios/link-faults.yaml
# The simulator alone can judge these expectations, so the file also serves "mimo hil --scenario" against a running engine.
format: 1
until: 3 h
timeline:
  - { at: 1 min, do: split-reply, target: rack, for: 10 s }
  - { at: 2 min, do: double-reply, target: rack, for: 10 s }
  - { at: 3 min, do: busy, target: rack, chance: 0.3, for: 30 s }
  - { at: 4 min, do: late-reply, target: rack, time: 300 ms, for: 2 s }
  - { at: 5 min, do: wrong-length, target: rack, for: 5 s }
  - { at: 6 min, do: stall, target: rack, for: 5 s }
  - { at: 7 min, do: vanish, target: rack, for: 10 s }
  - { at: 8 min, do: disconnect, target: rack, for: 10 s }
  - { at: 9 min, do: dead-unit, target: rack, for: 10 s }
  - { at: 15 min, do: load, target: column.reflux, value: 0.05 }
expect:
  - { target: column.reflux, moves-at-most: 0.004, until: 15 min }
  - { target: column.steam, moves-at-most: 0.004, until: 15 min }
  - { target: column.xD, between: [95.99, 96.01], from: 150 min }
