"""Durable ingest against a bare aiomqtt subscriber, each working off the same backlog."""

import asyncio
import os
import sys
import time
from itertools import islice
from statistics import median

import aiomqtt

from tests.benchmarks.rig import drain, gauge_and_panel, publish_all, rig, single_readings, verdict

BACKLOG = int(os.environ.get("BACKLOG", "60000"))
ROUNDS = int(os.environ.get("ROUNDS", "5"))


async def bare(port, total):
    """Messages a second. With a total of zero it only opens its session."""
    async with aiomqtt.Client("127.0.0.1", port, identifier="bare", clean_session=False) as client:
        began = time.perf_counter()
        if not total:
            await client.subscribe("crankwatch/+/+/readings", qos=1)
        else:
            count = 0
            async for _ in client.messages:
                if (count := count + 1) == total:
                    break
        return total / (time.perf_counter() - began)


def ratio(influxdb_up):
    readings, ratios = single_readings(), []
    with rig(influxdb_up=influxdb_up) as (port, daemon, _), gauge_and_panel(port) as client:
        asyncio.run(bare(port, 0))
        for _ in range(ROUNDS):
            daemon.stop()
            publish_all(client, islice(readings, BACKLOG))
            theirs, ours = asyncio.run(bare(port, BACKLOG)), drain(daemon, BACKLOG)
            print(f"bare aiomqtt {theirs:.0f} messages a second, crankwatch {ours:.0f}")
            ratios.append(ours / theirs)
    return median(ratios)


def main():
    settings = {"the local store alone": None, "InfluxDB on the same machine": True}
    met = [
        verdict(f"Durable ingest over bare aiomqtt, with {name}", ratio(up), at_least=0.6)
        for name, up in settings.items()
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
