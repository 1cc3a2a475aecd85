"""What the daemon counts for Prometheus."""

from prometheus_client import CollectorRegistry, Counter, Gauge, ProcessCollector

from crankwatch.pipeline.delivery import Fate

DROPPED = ("bulk_samples", "running_surveys", "rejected")


class Metrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        self.messages = self._counter("messages", "Messages taken in, by fate", "fate")
        self.deferred = self._counter(
            "messages_deferred", "Messages left with the broker because the store was unwritable"
        )
        self.dropped = self._counter("dropped", "What the store gave up to its caps", "what")
        self.points = self._counter("influxdb_points", "Points written or refused", "fate")
        self.write_failures = self._counter(
            "influxdb_failures", "Writes to InfluxDB that failed and will be tried again"
        )
        self.store_faults = self._counter("store_faults", "Times that the store failed")
        self.connections = self._counter("mqtt_connections", "Connections made to the broker")
        self.alert_events = self._counter("alert_events", "Changes of alerts", "event")
        self.alerts = self._gauge(
            "alerts", "Alerts that are not cleared, without their symptoms", "level"
        )
        self.waiting = self._gauge("outbox", "Results waiting to be sent", "destination")
        self.healthy = self._gauge("healthy", "1 while readings can be taken in and stored")
        # A series that starts at zero lets a rule notice its first increase.
        for counter, labels in (
            (self.messages, tuple(Fate)),
            (self.dropped, DROPPED),
            (self.points, ("written", "refused")),
        ):
            for label in labels:
                counter.labels(label)

    def _counter(self, name: str, text: str, *labels: str) -> Counter:
        return Counter(name, text, labels, namespace="crankwatch", registry=self.registry)

    def _gauge(self, name: str, text: str, *labels: str) -> Gauge:
        return Gauge(name, text, labels, namespace="crankwatch", registry=self.registry)
