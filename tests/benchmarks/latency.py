"""From a throw's last reading to its alert on MQTT, at 100 messages a second."""

import json
import sys
import time

import numpy as np

from tests import ships
from tests.benchmarks.rig import READINGS_A_SURVEY, publish_all, rig, single_readings, verdict

SURVEYS = 100
INTERVAL_S = 0.01


def latencies_ms(client):
    """Each throw goes over its limit and back in turn, so every throw read changes an alert."""
    readings = single_readings()
    publish_all(client, [next(readings) for _ in range(READINGS_A_SURVEY)])
    last_read, due = {}, time.perf_counter()
    for n in range(SURVEYS):
        for throw in range(1, 7):
            # T is sent last, so that no alert can come before the throw's last reading.
            ordered = ships.throw_readings(throw, 0.0 if n % 2 else 0.3)
            for reading in sorted(ordered, key=lambda reading: reading["position"] == "T"):
                time.sleep(max((due := due + INTERVAL_S) - time.perf_counter(), 0))
                last_read[f"t{n}", f"vertical-throw-{throw}"] = time.perf_counter()
                client.publish(json.dumps({"survey": f"t{n}", "readings": [reading]}), wait=False)
    time.sleep(1)
    heard = {
        (alert.get("survey"), alert["key"]): at
        for (_, alert), at in zip(client.messages, client.arrivals, strict=True)
    }
    return [1000 * (heard[event] - sent) for event, sent in last_read.items()]


def main():
    met = []
    for up in (True, False):
        with rig(influxdb_up=up) as (_, _, client):
            middle, slowest = np.percentile(latencies_ms(client), [50, 99])
        what = f"InfluxDB {'up' if up else 'down'}, median {middle:.1f} ms; p99 in ms"
        met.append(verdict(what, slowest, at_most=100))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
