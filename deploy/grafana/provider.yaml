apiVersion: 1
providers:
  - name: crankwatch
    type: file
    options:
      path: /etc/grafana/dashboards
