from datetime import timedelta

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from crankwatch import InputError, Level
from crankwatch.alerts.alert import Alert, State
from crankwatch.alerts.transitions import acknowledge, expire, observe, shelve, unshelve
from crankwatch.assessment.result import Check
from tests.watch import START

LEVELS = st.sampled_from(list(Level))


def after(alert, level, holds="normal"):
    check = Check(key="k", level=Level(level), holds=Level(holds), message=level)
    return observe(alert, "main", check, START)


def test_an_alert_that_goes_unseen_waits_to_be_acknowledged():
    gone = after(after(None, "alarm"), "normal")
    assert (gone.state, gone.level, gone.peak_level) == ("returned", "normal", "alarm")
    assert acknowledge(gone, "C/E").state == "cleared"


def test_an_acknowledged_alert_clears_when_it_goes():
    assert after(acknowledge(after(None, "warning"), "C/E"), "normal").state == "cleared"


def test_easing_keeps_the_acknowledgement_and_rising_again_loses_it():
    eased = after(acknowledge(after(None, "alarm"), "C/E"), "warning")
    assert eased.state == "acknowledged"
    assert (after(eased, "alarm").state, after(eased, "alarm").by) == ("active", None)


def test_an_acknowledgement_of_what_was_seen_does_not_cover_worse():
    with pytest.raises(InputError, match="risen from warning to alarm"):
        acknowledge(after(None, "alarm"), "C/E", Level.WARNING)


def test_a_shelf_swallows_chatter_but_not_escalation():
    shelved = shelve(after(None, "warning"), "C/E", START + timedelta(hours=1))
    assert after(after(shelved, "normal"), "warning").state == "shelved"
    assert after(shelved, "alarm").state == "active"
    assert expire(shelved, START + timedelta(minutes=59)) is shelved
    assert expire(shelved, START + timedelta(hours=1)).state == "active"


class AlertLife(RuleBasedStateMachine):
    """Whatever happens, nothing present is hidden and nothing ends unseen."""

    def __init__(self):
        super().__init__()
        self.alert, self.now, self.unseen = None, START, False

    @rule(level=LEVELS, holds=LEVELS)
    def evidence(self, level, holds):
        before = self.alert
        was = before.level if before else Level.NORMAL
        check = Check(key="k", level=level, holds=holds, message=str(level))
        self.alert = observe(before, "main", check, self.now)
        now = self.alert.level if self.alert else Level.NORMAL
        assert now.rank == max(level.rank, min(was.rank, holds.rank))
        covered = (before and before.shelved_level) or was
        if level.rank > covered.rank:
            assert self.alert.state is State.ACTIVE
            self.unseen = True
        assert observe(self.alert, "main", check, self.now) is self.alert

    @precondition(lambda self: self.alert)
    @rule()
    def acknowledged(self):
        self.alert, self.unseen = acknowledge(self.alert, "C/E"), False

    @precondition(lambda self: self.alert and self.alert.state is not State.CLEARED)
    @rule(hours=st.integers(1, 3))
    def shelved(self, hours):
        self.alert = shelve(self.alert, "C/E", self.now + timedelta(hours=hours))
        self.unseen = False

    @precondition(lambda self: self.alert)
    @rule()
    def unshelved(self):
        self.alert = unshelve(self.alert)

    @precondition(lambda self: self.alert)
    @rule()
    def an_hour_passes(self):
        self.now += timedelta(hours=1)
        level, self.alert = self.alert.level, expire(self.alert, self.now)
        assert self.alert.level is level

    @precondition(lambda self: self.alert)
    @invariant()
    def state_fits_the_facts(self):
        alert = self.alert
        assert Alert.from_json(alert.to_json()) == alert
        if self.unseen:
            assert alert.state in (State.ACTIVE, State.RETURNED)
        if alert.state is State.SHELVED:
            assert alert.shelved_until > self.now
        else:
            assert (alert.level is Level.NORMAL) == (alert.state in (State.RETURNED, State.CLEARED))


TestAlertLife = AlertLife.TestCase
