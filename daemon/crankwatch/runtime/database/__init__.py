"""From the store to InfluxDB or VictoriaMetrics, which mirror it."""
