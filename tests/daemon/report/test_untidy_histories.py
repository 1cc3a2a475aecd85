"""Whatever a ship has recorded, the report neither fails nor prints a number that is none."""

import re
from datetime import timedelta

import numpy as np
import pytest

from crankwatch.drift.checks import drift_checks
from crankwatch.report.document import make_report
from crankwatch.report.period import Period
from crankwatch.report.record import make_record
from crankwatch.store.history import open_history
from crankwatch.times import utc_now
from tests import histories, ships
from tests.daemon.report.printed import NO_MECHANICS


def untidy(rng, throws):
    days, size = rng.choice([0, 0.01, 1, 400]), rng.choice([0, 0.01, 0.3])
    kept, stated = rng.choice([1, 0.9, 0.3], 2)
    for n in range(rng.choice([1, 2, 7, 8, 30])):
        condition = {
            "draught_aft_m": rng.choice([7.0, 11.0]),
            "draught_fore_m": 7.0,
            "engine_temperature_c": 20.0 + n,
            "running_hours": rng.choice([0.0, 500.0 * n], p=[1 - stated, stated]),
        }
        readings = [
            reading
            for throw in range(1, throws + 1)
            for reading in ships.throw_readings(throw, size * (rng.normal() / 10 + n / 30))
        ]
        yield {
            "survey": str(n),
            "time": (histories.START + timedelta(days=n * float(days))).isoformat(),
            "condition": {key: value for key, value in condition.items() if rng.random() < stated},
            "readings": [one for one in readings if rng.random() < kept] or readings[:1],
            "running": bool(rng.random() < 0.05),
        }


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(20))
def test_any_history_gives_a_report(tmp_path, seed):
    rng = np.random.default_rng(seed)
    throws = int(rng.choice([1, 2, 3, 6, 12]))
    engine = {"throws": throws, "crank_angles_deg": None, "service": histories.SERVICE}
    if seed % 4 == 3:
        engine = NO_MECHANICS | {"throws": throws}
    config = ships.config(tmp_path, engine)
    histories.store(config, untidy(rng, throws))
    with open_history(config) as history:
        html = make_report(config, history, ["main"], Period(), utc_now()).html
        for survey in history.survey_ids("main")[:3]:
            html += make_record(config, history, "main", survey, utc_now())
        checks = drift_checks(history, "main", config.engines["main"])
    assert not re.search(
        r"\b(nan|inf)\b", html + " ".join(f"{check.message} {check.detail}" for check in checks)
    )
