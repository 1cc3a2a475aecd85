"""What the daemon's benchmarks share: a broker, a daemon, realistic readings and a verdict."""

import json
import tempfile
import time
from contextlib import contextmanager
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
def rig(*, influxdb_up=None):
    """Mosquitto, a client and a daemon. InfluxDB is left out, down (False) or real (True)."""
    with tempfile.TemporaryDirectory() as name, servers.Mosquitto(Path(name, "broker")) as broker:
        folder, port, tables = Path(name), servers.free_port(), {}
        database = servers.InfluxDb(folder / "influxdb")
        if influxdb_up is not None:
            tables["influxdb"] = {"url": database.url, "database": "crankwatch"}
        config = ships.write_config(
            folder, MAIN, mqtt={"port": broker.port}, web={"port": port}, **tables
        )
        with database:
            database.query("CREATE DATABASE crankwatch")
            if not influxdb_up:
                database.stop()
            with (
                servers.Daemon(config, port) as daemon,
                servers.Client(broker.port, ["crankwatch/+/+/alerts/#"]) as client,
            ):
                yield broker, daemon, client, database


def publish_all(client, payloads):
    """Returns once the broker has them."""
    for n, payload in enumerate(payloads, 1):
        last = client.publish(payload, wait=n % 5000 == 0)
    last.wait_for_publish()


def accepted(daemon):
    return daemon.metric('crankwatch_messages_total{fate="accepted"}')


def drain(daemon, total):
    """Messages a second while a daemon that has just started works off a backlog of `total`."""
    daemon.start(wait=False)
    servers.eventually(lambda: servers.fetch(f"{daemon.url}/metrics")[0] == 200, "the daemon")
    first, began = accepted(daemon), time.perf_counter()
    while accepted(daemon) < total:
        time.sleep(0.1)
    return (total - first) / (time.perf_counter() - began)


def verdict(what, figure, *, at_least=None, at_most=None):
    met = figure >= at_least if at_most is None else figure <= at_most
    target = f"at least {at_least}" if at_most is None else f"at most {at_most}"
    print(f"{what}: {figure:.3g} ({target}: {'met' if met else 'MISSED'})", flush=True)
    return met
