from datetime import timedelta

import pytest

from crankwatch.alerts import health
from crankwatch.config.ship import StoreSettings
from crankwatch.times import EPOCH
from tests import ships
from tests.watch import START

FITTED = ships.engine(gauge={"permanent": True, "silent_after_s": 60})


@pytest.mark.parametrize(
    ("now", "last_arrival", "level"),
    [
        (START, None, "normal"),
        (START, START + timedelta(hours=1), "normal"),
        (EPOCH, None, "warning"),
        (START, START + timedelta(days=30), "warning"),
    ],
)
def test_clock(now, last_arrival, level):
    assert health.clock_check(now, last_arrival).level == level


@pytest.mark.parametrize(("days", "level"), [(179, "normal"), (181, "caution")])
def test_a_survey_falls_due_after_the_last_one_or_after_the_watch_began(days, level):
    now = START + timedelta(days=days)
    assert health.overdue_check(FITTED, dict.fromkeys(range(1, 7), START), now, now).level == level
    assert health.overdue_check(FITTED, {}, START, now).level == level


def test_one_silent_gauge_among_others_is_named_but_not_just_after_a_start():
    now = START + timedelta(seconds=100)
    gauges = [health.FittedGauge(1, now, 0, 0, 1), health.FittedGauge(4, START, 0, 0, 1)]

    def silence(since):
        checks = health.fitted_gauge_checks(FITTED, gauges, since, now)
        return [check for check in checks if check.key == "gauge-silent"]

    assert "throw 4" in silence(START)[0].message
    assert silence(now - timedelta(seconds=5)) == []


def test_the_disk_alert_does_not_chatter():
    checks = [health.disk_check(mb * 10**6, StoreSettings()) for mb in (190, 210, 250)]
    assert [(c.level, c.holds) for c in checks] == [
        ("warning", "warning"),
        ("normal", "warning"),
        ("normal", "normal"),
    ]
