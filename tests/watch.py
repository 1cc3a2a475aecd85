"""A monitor on a real store, with a clock that the test sets."""

import json
from datetime import UTC, datetime, timedelta

from crankwatch.pipeline.monitor import Delivery, Monitor
from crankwatch.standing import standing
from crankwatch.store.database import connect, store_path
from crankwatch.times import iso
from tests import ships

START = datetime(2026, 12, 1, 8, tzinfo=UTC)
LEVEL = [0.01] * 6


def day(number):
    return iso(START + timedelta(days=number))


class Watch:
    def __init__(self, folder, main=None, **tables):
        self.config = ships.config(folder, main, **tables)
        self.path = store_path(self.config.data_dir)
        self.monitor = Monitor(self.config, connect(self.path))
        # A test's store need not survive a power cut.
        self.monitor.db.execute("PRAGMA synchronous = OFF")
        self.db, self.history, self.now = self.monitor.db, self.monitor.history, START

    def wait(self, **span):
        self.now += timedelta(**span)

    def send(self, payload, engine="main", **delivery):
        body = json.dumps(payload).encode() if isinstance(payload, dict) else payload
        return self.monitor.receive([Delivery(engine, body, **delivery)], self.now)[0]

    def survey(self, verticals, **fields):
        return self.send(ships.survey_payload(verticals, **fields))

    def act(self, action, **fields):
        return self.send({"action": action, "by": "2/E"} | fields, kind="commands")

    def state(self, key, engine="main"):
        alert = self.history.alert(engine, key)
        return alert and (alert.level, alert.state)

    def tick(self):
        self.monitor.tick(self.now, START)

    def standing(self, engine="main", **options):
        return standing(self.config, self.history, engine, self.now, **options)

    def present(self, engine="main"):
        """The level of each alert that has not gone."""
        return {a.key: a.level for a in self.history.alerts(engine) if a.level != "normal"}

    def shown(self, engine="main"):
        """The level and state of each alert that a person is shown."""
        return {a.key: (a.level, a.state) for a in self.history.alerts(engine) if not a.part_of}

    def count(self, table):
        return self.db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.db.close()
