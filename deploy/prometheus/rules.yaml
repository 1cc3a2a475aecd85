# Example rules, for a scrape job named crankwatch. A monitor cannot report its own death.
# Where the page has a password, the job needs it as basic_auth.
groups:
  - name: crankwatch
    rules:
      - alert: CrankwatchDown
        expr: up{job="crankwatch"} == 0 or absent(up{job="crankwatch"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: crankwatch does not answer, so nothing watches the crankshaft.
      - alert: CrankwatchNotTakingReadings
        expr: crankwatch_healthy == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: crankwatch has lost its broker or its store. /healthz says which.
      - alert: CrankwatchAlarm
        expr: crankwatch_alerts{level="alarm"} > 0
        labels: {severity: critical}
        annotations:
          summary: An alarm stands, acknowledged or not. Run crankwatch status.
      - alert: CrankwatchRefusingMessages
        expr: increase(crankwatch_messages_total{fate="rejected"}[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: Messages were refused. The log gives the reasons.
      - alert: CrankwatchTrendsWaiting
        expr: min_over_time(crankwatch_outbox{destination="influxdb"}[1h]) > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: Trends are not reaching InfluxDB, so dashboards show old figures.
