%YAML 1.2
---
# Made up for the tests: 100 kN and no resistance move 200 t at 0.5 m/s².
schema: https://railtoolkit.org/schema/rolling-stock.json
schema_version: "2022.05"
trains:
  - {name: Plain, id: RB, formation: [loco, coach]}
vehicles:
  - &plain {name: Coach, id: coach, vehicle_type: passenger, length: 80, mass: 90, load_limit: 30, rotation_mass: 1}
  - <<: *plain
    id: loco
    vehicle_type: traction unit
    length: 20
    mass: 80
    load_limit: 0
    speed_limit: 72
    a_braking: -0.5
    tractive_effort: [[0, 100000], [50, 100000], [100, 100000]]
