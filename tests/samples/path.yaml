schema: https://railtoolkit.org/schema/running-path.json
schema_version: "2024.07"
paths:
  - id: slow start
    points_of_interest:
      - {position: 300, label: clear, measure: rear}
    characteristic_sections:
      - {position: 0, speed: 36, resistance: 0}
      - {position: 300, speed: 160}
      - {position: 2100, speed: 160}
