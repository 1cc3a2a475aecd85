"""A ship's untidy life, at random: after every step the product must agree with a plain model."""

import os
import tempfile
from datetime import timedelta
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from crankwatch.levels import Level
from crankwatch.pipeline.monitor import Delivery
from crankwatch.pipeline.rebuild import rebuild
from crankwatch.times import iso
from tests import ships
from tests.daemon.standing import plain_model
from tests.watch import Watch

THROWS = 4
FOUR_THROWS = {"throws": THROWS, "crank_angles_deg": None, "running_gear_mass_kg": 7000}
NO_DIMENSIONS = {"bearing_span_mm": None, "running_gear_mass_kg": None}
# Well clear of the limits, so that the hysteresis has no say.
VALUES = st.sampled_from([0.01, 0.01, 0.01, 0.03, -0.06, 0.16, -0.17, 0.3])
WHOLE = st.fixed_dictionaries(dict.fromkeys(range(1, THROWS + 1), VALUES))
SOUND = st.just(dict.fromkeys(range(1, THROWS + 1), 0.01))
SPOT = st.dictionaries(st.integers(1, THROWS), VALUES, min_size=1, max_size=2)
DATINGS = st.sampled_from(["none", "now", "now", "late", "date", "no zone", "2062"])
PICK = st.integers(0, 100)


class Ship(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.entries, self.sent = {}, []

    @initialize(mechanics=st.booleans())
    def open(self, mechanics):
        self.engine = FOUR_THROWS | ({} if mechanics else NO_DIMENSIONS)
        self.watch = Watch(Path(self.folder.name), self.engine)

    def teardown(self):
        if hasattr(self, "watch"):
            self.watch.db.close()
        self.folder.cleanup()

    def stored(self, pick):
        return sorted(self.entries)[pick % len(self.entries)]

    def send(self, payloads):
        self.sent += payloads
        deliveries = [Delivery("main", payload) for payload in payloads]
        outcomes = self.watch.monitor.receive(deliveries, self.watch.now)
        assert "rejected" not in {outcome.fate for outcome in outcomes}

    @rule(
        verticals=WHOLE | SOUND | SPOT,
        dating=DATINGS,
        hours_ago=st.sampled_from([3, 20, 70, 2000]),
        draught=st.sampled_from([None, 7, 11]),
        by_throw=st.booleans(),
    )
    def survey(self, verticals, dating, hours_ago, draught, by_throw):
        self.watch.wait(minutes=47, seconds=1)
        now, name = self.watch.now, f"s{len(self.sent):03}"
        earlier = iso(now - timedelta(hours=hours_ago))
        written = {
            "now": iso(now),
            "late": earlier,
            "date": earlier[:10],
            "no zone": earlier[:-1],
            "2062": "2062" + earlier[4:],
        }.get(dating)
        self.entries[name] = plain_model.Entry(written, now, dict(verticals))
        fields = {"survey": name, "time": written, "condition": {"draught_aft_m": draught}}
        for part in [dict([one]) for one in verticals.items()] if by_throw else [verticals]:
            self.send([ships.survey_payload(part, **fields)])

    @precondition(lambda self: self.entries)
    @rule(pick=PICK, which=PICK, value=VALUES, with_its_time=st.booleans())
    def correct(self, pick, which, value, with_its_time):
        self.watch.wait(minutes=11)
        entry = self.entries[name := self.stored(pick)]
        throw = sorted(entry.verticals)[which % len(entry.verticals)]
        entry.verticals[throw] = value
        time = entry.written if with_its_time else None
        self.send([ships.survey_payload({throw: value}, survey=name, time=time)])

    @precondition(lambda self: self.entries)
    @rule(pick=PICK)
    def withdraw(self, pick):
        del self.entries[name := self.stored(pick)]
        assert self.watch.act("withdraw", survey=name).fate == "accepted"

    @precondition(lambda self: self.entries)
    @rule(pick=PICK, action=st.sampled_from(["reference", "reference", "unreference"]))
    def mark(self, pick, action):
        assert self.watch.act(action, survey=self.stored(pick)).fate == "accepted"

    @precondition(lambda self: self.sent)
    @rule(pick=PICK)
    def broker_repeats(self, pick):
        payload = self.sent[pick % len(self.sent)]
        assert self.watch.send(payload, replay=True).fate == "duplicate"

    @precondition(lambda self: self.watch.shown())
    @rule(pick=PICK, action=st.sampled_from(["acknowledge", "acknowledge", "shelve"]))
    def answer(self, pick, action):
        keys = sorted(self.watch.shown())
        key = keys[pick % len(keys)]
        assert self.watch.act(action, key=key, duration_hours=2).fate == "accepted"
        covered = [a for a in self.watch.history.alerts() if key in (a.key, a.part_of)]
        assert {alert.state for alert in covered} <= {"acknowledged", "shelved"}

    @rule()
    def restart(self):
        self.watch.wait(minutes=31)
        self.watch.tick()
        before, now = self.watch.history.alerts(), self.watch.now
        self.watch.db.close()
        self.watch = Watch(Path(self.folder.name), self.engine)
        self.watch.now = now
        self.watch.monitor.start(now)
        assert self.watch.history.alerts() == before

    @rule()
    def rebuild(self):
        self.watch.tick()
        before = self.watch.history.alerts(), self.watch.count("alert_log")
        assert not any(result.fault for result in list(rebuild(self.watch.monitor, self.watch.now)))
        assert (self.watch.history.alerts(), self.watch.count("alert_log")) == before

    @invariant()
    def the_limits_passed_are_the_models(self):
        expected = plain_model.levels(self.entries.values())
        present, history = self.watch.present(), list(self.watch.history.assessments())
        # Made-up figures can look misread, and such a reading rightly ends no older alert.
        doubted = {t.throw for one in history for t in one.throws if t.doubtful}
        for throw in range(1, THROWS + 1):
            level = present.get(f"vertical-throw-{throw}", Level.NORMAL)
            least = Level(expected.get(throw, "normal"))
            read_twice = sum(throw in entry.verticals for entry in self.entries.values()) > 1
            assert level is least or (throw in doubted and read_twice and level.rank > least.rank)

    @invariant()
    def what_is_shown_covers_all_that_stands(self):
        self.watch.tick()
        alerts = {alert.key: alert for alert in self.watch.history.alerts("main")}
        assert self.watch.standing().alerts == tuple(alerts.values())
        for symptom in (alert for alert in alerts.values() if alert.part_of):
            cause = alerts[symptom.part_of]
            assert cause.part_of is None
            assert cause.level.rank >= symptom.level.rank
            if symptom.state in ("active", "returned"):
                assert cause.state in ("active", "returned")


TestShip = Ship.TestCase
TestShip.settings = settings(
    max_examples=int(os.environ.get("CRANKWATCH_LIVES", "25")),
    stateful_step_count=30,
    phases=[Phase.generate],
)
