"""A million readings: memory, and whether a longer history slows anything."""

import sys
import time
from itertools import islice
from statistics import median

import psutil

from tests.benchmarks.rig import accepted, drain, publish_all, rig, single_readings, verdict

STEP = 100_000
PROBE = 30_000


def pace(daemon, client, readings):
    """Seconds to start, and seconds for each message of a backlog."""
    starts = []
    for _ in range(5):
        daemon.stop()
        began = time.perf_counter()
        daemon.start()
        starts.append(time.perf_counter() - began)
    daemon.stop()
    publish_all(client, islice(readings, PROBE))
    return median(starts), 1 / drain(daemon, PROBE)


def feed(daemon, client, readings, steps):
    """Resident megabytes after each step."""
    process, sizes = psutil.Process(daemon.process.pid), []
    for _ in range(steps):
        total = accepted(daemon) + STEP
        publish_all(client, islice(readings, STEP))
        while accepted(daemon) < total:
            time.sleep(0.2)
        sizes.append(process.memory_info().rss / 1e6)
    return sizes


def main():
    readings = single_readings()
    with rig(influxdb_up=True) as (_, daemon, client):
        feed(daemon, client, readings, 1)
        early = pace(daemon, client, readings)
        sizes = feed(daemon, client, readings, 10)
        late = pace(daemon, client, readings)
    print("Resident MB after each 100,000:", " ".join(f"{size:.0f}" for size in sizes))
    print(f"Start-up {early[0]:.2f} s, then {late[0]:.2f} s")
    print(f"A message {early[1] * 1e6:.0f} µs, then {late[1] * 1e6:.0f} µs")
    return all(
        [
            verdict("Most memory in MB", max(sizes), at_most=150),
            verdict("Memory at a million over that at 200,000", sizes[-1] / sizes[1], at_most=1.1),
            verdict("Start-up with ten times the history", late[0] / early[0], at_most=1.2),
            verdict("Time a message with ten times the history", late[1] / early[1], at_most=1.2),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
