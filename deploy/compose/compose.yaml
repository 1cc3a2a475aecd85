# Run ./make-secrets.sh and edit ship.toml, then: docker compose up --detach --build
# Only MQTT is open to the network. See docs/deployment.md.
name: crankwatch

x-service: &service
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  # Docker's default log grows until the disk is full.
  logging: {driver: local}

services:
  crankwatch:
    <<: *service
    build: {context: ../.., dockerfile: deploy/Dockerfile}
    # Not on InfluxDB: a database that fails to start must not hold up the alarms.
    depends_on: [mosquitto]
    init: true
    read_only: true
    cap_drop: [ALL]
    tmpfs: [/tmp]
    stop_grace_period: 30s
    ports: ["127.0.0.1:8080:8080"]
    secrets: [mqtt-crankwatch, influxdb-crankwatch, web]
    volumes:
      - ./ship.toml:/etc/crankwatch/ship.toml:ro
      - crankwatch:/var/lib/crankwatch

  mosquitto:
    <<: *service
    image: eclipse-mosquitto:2.0
    entrypoint: [/bin/sh, /setup/start-mosquitto.sh]
    ports: ["1883:1883"]
    secrets: [mqtt-crankwatch, mqtt-gauge, mqtt-panel]
    volumes:
      - ./start-mosquitto.sh:/setup/start-mosquitto.sh:ro
      - ../mosquitto/mosquitto.conf:/setup/mosquitto.conf:ro
      - ../mosquitto/acl:/setup/acl:ro
      - mosquitto:/var/lib/mosquitto

  influxdb:
    <<: *service
    image: influxdb:2.7
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD_FILE: /run/secrets/influxdb-admin
      DOCKER_INFLUXDB_INIT_ORG: crankwatch
      DOCKER_INFLUXDB_INIT_BUCKET: crankwatch
      INFLUXD_REPORTING_DISABLED: "true"
    secrets: [influxdb-admin, influxdb-crankwatch, influxdb-grafana]
    volumes:
      - ./set-up-influxdb.sh:/docker-entrypoint-initdb.d/set-up-influxdb.sh:ro
      - influxdb:/var/lib/influxdb2
      - influxdb-config:/etc/influxdb2

  grafana:
    <<: *service
    image: grafana/grafana:12.2.0
    depends_on: [influxdb]
    cap_drop: [ALL]
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/grafana-admin
      GF_SECURITY_SECRET_KEY__FILE: /run/secrets/grafana-key
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/crankwatch.json
      # A ship's link is dear, and often down.
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
    ports: ["127.0.0.1:3000:3000"]
    secrets: [grafana-admin, grafana-key, influxdb-grafana]
    volumes:
      - ../grafana/datasource.yaml:/etc/grafana/provisioning/datasources/crankwatch.yaml:ro
      - ../grafana/provider.yaml:/etc/grafana/provisioning/dashboards/crankwatch.yaml:ro
      - ../grafana/dashboard.json:/etc/grafana/dashboards/crankwatch.json:ro
      - grafana:/var/lib/grafana

volumes:
  crankwatch:
  mosquitto:
  influxdb:
  influxdb-config:
  grafana:

secrets:
  mqtt-crankwatch: {file: secrets/mqtt-crankwatch}
  mqtt-gauge: {file: secrets/mqtt-gauge}
  mqtt-panel: {file: secrets/mqtt-panel}
  influxdb-admin: {file: secrets/influxdb-admin}
  influxdb-crankwatch: {file: secrets/influxdb-crankwatch}
  influxdb-grafana: {file: secrets/influxdb-grafana}
  grafana-admin: {file: secrets/grafana-admin}
  grafana-key: {file: secrets/grafana-key}
  web: {file: secrets/web}
