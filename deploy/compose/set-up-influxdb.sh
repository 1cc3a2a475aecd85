#!/bin/sh
# The InfluxDB image runs this at its first start, provided that the file is executable.
# It opens the bucket to InfluxQL, with one login that only writes and one that only reads.
set -eu

bucket=$DOCKER_INFLUXDB_INIT_BUCKET_ID
influx v1 dbrp create --db crankwatch --rp autogen --default --bucket-id "$bucket"
influx v1 auth create --username crankwatch --write-bucket "$bucket" \
    --password "$(cat /run/secrets/influxdb-crankwatch)"
influx v1 auth create --username grafana --read-bucket "$bucket" \
    --password "$(cat /run/secrets/influxdb-grafana)"
