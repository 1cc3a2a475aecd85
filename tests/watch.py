"""A monitor on a real store, with a clock that the test sets."""

import json
from datetime import UTC, datetime, timedelta
from functools import cache

from crankwatch.pipeline.monitor import Delivery, Monitor
from crankwatch.standing import standing
from crankwatch.store import changes
from crankwatch.store.database import connect, store_path
from crankwatch.times import from_micros, iso
from tests import ships, solid

START = datetime(2026, 12, 1, 8, tzinfo=UTC)
LEVEL = [0.01] * 6
MASSES = {"running_gear_mass_kg": 7000}
BAD, WIPED = 0.4, 0.08
"""How low a bearing lies, in mm: far over the limits, and inside them."""


def day(number):
    return iso(START + timedelta(days=number))


@cache
def _shaft_readings(low_mm, bearing):
    shaft = solid.shaft("slow6")
    return shaft.readings(shaft.lowered(bearing, low_mm), weight=solid.WITH_RUNNING_GEAR)


def shaft_payload(low_mm, throws=range(1, 7), bearing=4, **fields):
    readings = [one for one in _shaft_readings(low_mm, bearing) if one["throw"] in throws]
    return solid.payload(readings, **fields)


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

    def shaft(self, low_mm, throws=range(1, 7), bearing=4, **fields):
        """A survey of the solid shaft `slow6` with one bearing low."""
        return self.send(shaft_payload(low_mm, throws, bearing, **fields))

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

    def last_work(self, engine, survey):
        """The last recorded work before this static survey."""
        query = "SELECT precedence, id FROM surveys WHERE engine = ? AND running = 0 AND name = ?"
        row = self.db.execute(query, (engine, survey)).fetchone()
        work = row and changes.last_work(changes.works_done(self.db, engine), *row)
        return self.history.works(engine, None, from_micros(work.micros))[-1] if work else None

    def count(self, table):
        return self.db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.db.close()
