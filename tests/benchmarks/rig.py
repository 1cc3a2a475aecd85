"""What the daemon's benchmarks share: a broker, a daemon, realistic readings and a verdict."""

import json
import tempfile
import time
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from itertools import count
from pathlib import Path

import numpy as np

from crankwatch.simulation.shaft import simulated_readings
from crankwatch.times import iso, utc_now
from tests import servers, ships

# With masses and a reference, every assessment includes loads, changes and the whole diagnosis.
MAIN = {"running_gear_mass_kg": 7000}
READINGS_A_SURVEY = 30
SAG_MM = [0, -0.03, -0.05, -0.06, -0.05, -0.03, 0]


def single_readings():
    """Endless messages of one reading each. The first survey is the reference."""
    rng, engine = np.random.default_rng(1), ships.engine(**MAIN)
    variants = [simulated_readings(engine, SAG_MM, rng=rng) for _ in range(50)]
    start = utc_now() - timedelta(days=100)
    for n in count():
        head = {"survey": f"s{n}", "time": iso(start + timedelta(minutes=n))}
        if n == 0:
            head["reference"] = True
        for reading in variants[n % len(variants)]:
            yield json.dumps(head | {"readings": [reading]})


@contextmanager
def rig(*, influxdb_up=None, embedded=False, forked=False, main=MAIN):
    """The broker's port, a daemon and InfluxDB, which is left out, down (False) or real (True)."""
    with ExitStack() as stack:
        folder, tables = Path(stack.enter_context(tempfile.TemporaryDirectory())), {}
        port, web_port, database = servers.free_port(), servers.free_port(), None
        if not embedded:
            port = stack.enter_context(servers.Mosquitto(folder / "broker")).port
        if influxdb_up is not None:
            database = stack.enter_context(servers.InfluxDb(folder / "influxdb"))
            database.query("CREATE DATABASE crankwatch")
            tables["influxdb"] = {"url": database.url, "database": "crankwatch"}
            if not influxdb_up:
                database.stop()
        mqtt = {"port": port, "embedded": embedded}
        config = ships.write_config(folder, main, mqtt=mqtt, web={"port": web_port}, **tables)
        daemon = servers.Daemon(config, web_port, env=None if forked else {})
        yield port, stack.enter_context(daemon), database


def gauge_and_panel(port):
    return servers.Client(port, ["crankwatch/+/+/alerts/#"])


def publish_all(client, payloads, topic="crankwatch/aurora/main/readings"):
    """Returns once the broker has them."""
    for n, payload in enumerate(payloads, 1):
        last = client.publish(payload, topic, wait=n % 5000 == 0)
    last.wait_for_publish()


def drain(daemon, total):
    """Messages a second while a daemon that has just started works off a backlog of `total`."""
    daemon.start(wait=False)
    servers.eventually(lambda: servers.fetch(f"{daemon.url}/metrics")[0] == 200, "the daemon")
    first, began = daemon.count("accepted"), time.perf_counter()
    while daemon.count("accepted") < total:
        time.sleep(0.1)
    return (total - first) / (time.perf_counter() - began)


def verdict(what, figure, *, at_least=None, at_most=None):
    met = figure >= at_least if at_most is None else figure <= at_most
    target = f"at least {at_least}" if at_most is None else f"at most {at_most}"
    print(f"{what}: {figure:.3g} ({target}: {'met' if met else 'MISSED'})", flush=True)
    return met
