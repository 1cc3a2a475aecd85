"""A monitor on a real store, with a clock that the test sets."""

import json
from datetime import UTC, datetime, timedelta

from crankwatch.pipeline.monitor import Delivery, Monitor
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

    def count(self, table):
        return self.db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.db.close()
