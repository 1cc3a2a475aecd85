"""From a throw's last reading to its alert on MQTT, at 100 messages a second."""

import json
import os
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

from tests import servers
from tests.benchmarks.rig import (
    READINGS_A_SURVEY,
    gauge_and_panel,
    publish_all,
    rig,
    single_readings,
    verdict,
)

SURVEYS = 100
INTERVAL_S = 0.01


def latencies_ms(client):
    """Each throw goes over its limit and back in turn, so every throw read changes an alert."""
    readings = single_readings()
    publish_all(client, [next(readings) for _ in range(READINGS_A_SURVEY)])
    last_readings, due = [], time.perf_counter()
    for n in range(SURVEYS):
        for throw in range(1, 7):
            # Only the last reading is off, so that no alert can come before it.
            for position in ("B1", "P", "S", "B2", "T"):
                value = 0.3 if position == "T" and n % 2 == 0 else 0.0
                reading = {"throw": throw, "position": position, "value": value}
                time.sleep(max((due := due + INTERVAL_S) - time.perf_counter(), 0))
                if position == "T":
                    change = f"vertical-throw-{throw}", "alarm" if value else "normal"
                    last_readings.append((change, time.perf_counter()))
                client.publish(json.dumps({"survey": f"t{n}", "readings": [reading]}), wait=False)
    time.sleep(1)
    heard = defaultdict(list)
    for (_, alert), at in zip(client.messages, client.arrivals, strict=True):
        heard[alert["key"], alert["level"]].append(at)
    # The first word of it, since an alert is published again when it joins or leaves a cause.
    return [
        1000 * (next((at for at in heard[change] if at > sent), time.perf_counter()) - sent)
        for change, sent in last_readings
    ]


def recovery_s(daemon, database):
    database.start()
    back = time.perf_counter()
    written = 'crankwatch_influxdb_points_total{fate="written"}'
    servers.eventually(lambda: daemon.metric(written), "a write")
    return time.perf_counter() - back


def stolen_s():
    """How long the host of a virtual machine has kept its cores waiting. Linux only."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def main():
    met = []
    for up in (True, False):
        with rig(influxdb_up=up) as (port, daemon, database), gauge_and_panel(port) as client:
            stolen = stolen_s()
            middle, slowest = np.percentile(latencies_ms(client), [50, 99])
            print(f"The host withheld the cores for {stolen_s() - stolen:.1f} s")
            what = f"InfluxDB {'up' if up else 'down'}, median {middle:.1f} ms; p99 in ms"
            met.append(verdict(what, slowest, at_most=20))
            if not up:
                seconds = recovery_s(daemon, database)
                met.append(verdict("Seconds from its return to a write", seconds, at_most=15))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
