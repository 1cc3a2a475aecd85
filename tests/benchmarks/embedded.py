"""Ingest on the embedded broker, which writes each message to the disk before it answers.

It has no backlog to work off, since it runs only with the daemon. So a gauge sends as fast as it
can: once to a bare aiomqtt subscriber on such a broker, and once to the daemon.
"""

import asyncio
import os
import time
from itertools import islice
from statistics import median

import aiomqtt

from tests import servers
from tests.benchmarks.rig import gauge_and_panel, publish_all, rig, single_readings

MESSAGES = int(os.environ.get("BACKLOG", "10000"))
ROUNDS = int(os.environ.get("ROUNDS", "3"))


async def bare(port, payloads):
    """On a topic that the daemon does not read."""
    async with aiomqtt.Client("127.0.0.1", port, identifier="bare") as subscriber:
        await subscriber.subscribe("bare", qos=1)
        with gauge_and_panel(port) as gauge:
            began = time.perf_counter()
            sending = asyncio.create_task(asyncio.to_thread(publish_all, gauge, payloads, "bare"))
            for _ in payloads:
                await anext(subscriber.messages)
            seconds = time.perf_counter() - began
            await sending
    return len(payloads) / seconds


def ours(port, daemon, payloads):
    total = daemon.count("accepted") + len(payloads)
    with gauge_and_panel(port) as gauge:
        began = time.perf_counter()
        publish_all(gauge, payloads)
        servers.eventually(lambda: daemon.count("accepted") >= total, "the daemon")
        return len(payloads) / (time.perf_counter() - began)


def main():
    readings, ratios = single_readings(), []
    with rig(embedded=True) as (port, daemon, _):
        for _ in range(ROUNDS):
            payloads = list(islice(readings, MESSAGES))
            theirs, own = asyncio.run(bare(port, payloads)), ours(port, daemon, payloads)
            print(f"bare aiomqtt {theirs:.0f} messages a second, crankwatch {own:.0f}")
            ratios.append(own / theirs)
    print(f"Durable ingest over bare aiomqtt: {median(ratios):.2f}")


if __name__ == "__main__":
    main()
