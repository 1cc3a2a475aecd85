apiVersion: 1
datasources:
  - name: crankwatch
    uid: crankwatch
    type: influxdb
    access: proxy
    url: http://influxdb:8086
    isDefault: true
    basicAuth: true
    basicAuthUser: grafana
    jsonData:
      version: InfluxQL
      dbName: crankwatch
      httpMode: GET
    secureJsonData:
      basicAuthPassword: $__file{/run/secrets/influxdb-grafana}
