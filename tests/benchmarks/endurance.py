"""A million readings: memory, and whether a longer history slows anything."""

import os
import shutil
import sys
import time
from itertools import islice
from pathlib import Path

import numpy as np
import psutil

from tests import servers
from tests.benchmarks.rig import drain, gauge_and_panel, publish_all, rig, single_readings, verdict

STEP = int(os.environ.get("STEP", "100000"))
PROBE = STEP * 3 // 10
TURNS = 3


def pace(daemon, client, readings):
    """Seconds to start, and seconds for each message of a backlog. Leaves the daemon stopped."""
    began = time.perf_counter()
    daemon.start()
    start_s = time.perf_counter() - began
    daemon.stop()
    publish_all(client, islice(readings, PROBE))
    message_s = 1 / drain(daemon, PROBE)
    daemon.stop()
    return start_s, message_s


def twin(daemon):
    """A daemon like this stopped one, on a copy of its store as it is now."""
    folder = daemon.config_file.parent / "twin"
    shutil.copytree(folder.parent / "var", folder / "var")
    return servers.Daemon(Path(shutil.copy(daemon.config_file, folder)), daemon.port, env={})


def feed(daemon, client, readings, steps):
    """Resident megabytes after each step."""
    process, sizes = psutil.Process(daemon.process.pid), []
    for _ in range(steps):
        total = daemon.count("accepted") + STEP
        publish_all(client, islice(readings, STEP))
        while daemon.count("accepted") < total:
            time.sleep(0.2)
        sizes.append(process.memory_info().rss / 1e6)
    return sizes


def main():
    readings = single_readings()
    with rig(influxdb_up=True) as (port, daemon, _), gauge_and_panel(port) as client:
        feed(daemon, client, readings, 1)
        daemon.stop()
        young = twin(daemon)
        sizes = feed(daemon.start(), client, readings, 10)
        daemon.stop()
        with young:
            young.stop()
            # In turns, because the machine's own speed wanders over the minutes.
            turns = [[pace(one, client, readings) for one in (young, daemon)] for _ in range(TURNS)]
    early, late = np.median(turns, axis=0)
    print(f"Resident MB after each {STEP:,}:", " ".join(f"{size:.0f}" for size in sizes))
    print(f"Start-up {early[0]:.2f} s, then {late[0]:.2f} s")
    print(f"A message {early[1] * 1e6:.0f} µs, then {late[1] * 1e6:.0f} µs")
    return all(
        [
            verdict("Most memory in MB", max(sizes), at_most=150),
            verdict(
                "Memory after ten steps over that after two", sizes[-1] / sizes[1], at_most=1.1
            ),
            verdict("Start-up with ten times the history", late[0] / early[0], at_most=1.2),
            verdict("Time a message with ten times the history", late[1] / early[1], at_most=1.2),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
