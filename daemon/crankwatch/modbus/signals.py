"""What each register holds. The served values and the printed list both come from here.

Integrators wire these addresses into alarm systems: add signals in the gaps, and move none.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from crankwatch.alerts.alert import Alert, State
from crankwatch.alerts.health import CLOCK_TOLERANCE
from crankwatch.assessment.result import Assessment
from crankwatch.config import MONITOR, Config, Engine
from crankwatch.config.modbus import BLOCK_SIZE, ModbusSettings
from crankwatch.levels import Level, worst

UNKNOWN = -32768
LARGEST = 32767
COUNTER, MONITORING = 0, 3
_SERIES_STEP = 30
_LEVELS = "0 normal, 1 caution, 2 warning, 3 alarm"


@dataclass(frozen=True, slots=True)
class Facts:
    """About one engine, or with no assessment about the whole ship."""

    alerts: Sequence[Alert]
    """Those not cleared."""
    assessment: Assessment | None
    now: datetime


class Bit(NamedTuple):
    name: str
    meaning: str
    is_set: Callable[[Facts], bool]


@dataclass(frozen=True, slots=True)
class Signal:
    address: int
    engine: str | None
    name: str
    meaning: str
    value: Callable[[Facts], float | None] | None
    """None for the two registers that tell of the daemon's life, which the server fills."""
    unit: str = ""
    scale: float = 1
    bits: tuple[Bit, ...] = ()

    def register(self, facts: Facts) -> int:
        """A value beyond the range stays at its end, and never wraps to the other sign."""
        value = self.value(facts) if self.value else None
        if value is None:
            return UNKNOWN
        return round(max(-LARGEST, min(value / self.scale, LARGEST)))


def signal_list(config: Config, settings: ModbusSettings) -> list[Signal]:
    signals = list(_ship_signals())
    for engine_id, block in settings.blocks_of(config.engines).items():
        signals += _engine_signals(engine_id, config.engines[engine_id], block * BLOCK_SIZE)
    return signals


def _worst_rank(facts: Facts) -> int:
    return worst(alert.level for alert in facts.alerts).rank


def _unacknowledged(facts: Facts) -> list[Alert]:
    unseen = (State.ACTIVE, State.RETURNED)
    return [alert for alert in facts.alerts if alert.state in unseen and alert.part_of is None]


def _count_unacknowledged(facts: Facts) -> int:
    return len(_unacknowledged(facts))


def _unacknowledged_rank(facts: Facts) -> int:
    return worst(
        alert.peak_level if alert.state is State.RETURNED else alert.level
        for alert in _unacknowledged(facts)
    ).rank


def _engine_rank(facts: Facts) -> int | None:
    """An engine that nobody has measured is not normal."""
    return _worst_rank(facts) or (0 if facts.assessment else None)


def _survey_age_days(facts: Facts) -> int | None:
    if facts.assessment is None or facts.assessment.time > facts.now + CLOCK_TOLERANCE:
        return None
    return max(facts.now - facts.assessment.time, timedelta()).days


def _present(facts: Facts) -> list[Alert]:
    return [alert for alert in facts.alerts if alert.level is not Level.NORMAL]


def _of_kind(kind: str | None, facts: Facts) -> bool:
    return any(_kind(alert.key) == kind for alert in _present(facts))


def _kind(key: str) -> str | None:
    return next((kind for kind, (_, starts) in _KINDS.items() if key.startswith(starts)), None)


_KINDS = {
    "deflection": (
        "A deflection is over its limit",
        ("vertical-", "horizontal-", "neighbours-", "closure-", "movement-", "change-"),
    ),
    "bearing": (
        "A main bearing needs a check",
        ("unloaded-", "moved-", "gap-", "drift-", "cause-bearing-"),
    ),
    "stress": ("The stress in the shaft is high", ("stress-", "safety-factor-")),
    "running": ("A running deflection has changed", ("running-",)),
    "read_again": ("A measurement is in doubt", ("doubtful-", "contradicted-", "cause-throw-")),
    "overdue": ("A survey is overdue", ("survey-overdue",)),
    "gauge": ("A gauge is silent or stuck, or its clock is wrong", ("gauge-",)),
}
_BITS = (
    Bit("caution", "A caution or worse is present", lambda facts: _worst_rank(facts) >= 1),
    Bit("warning", "A warning or an alarm is present", lambda facts: _worst_rank(facts) >= 2),
    Bit("alarm", "An alarm is present", lambda facts: _worst_rank(facts) >= 3),
    Bit("unacknowledged", "An alert is not acknowledged", lambda f: bool(_unacknowledged(f))),
    *(Bit(kind, meaning, partial(_of_kind, kind)) for kind, (meaning, _) in _KINDS.items()),
    Bit("other", "An alert of another kind is present", partial(_of_kind, None)),
    Bit(
        "incomplete",
        "There is no survey, or the newest leaves out readings",
        lambda facts: not (facts.assessment and facts.assessment.complete),
    ),
    Bit(
        "not_judged",
        "The level does not cover everything: the page says what",
        lambda facts: bool(facts.assessment and facts.assessment.not_judged),
    ),
)


def _alarm_bits(facts: Facts) -> int:
    return sum(bit.is_set(facts) << number for number, bit in enumerate(_BITS))


def _own_rank(facts: Facts) -> int:
    return worst(alert.level for alert in facts.alerts if alert.engine == MONITOR).rank


def _ship_signals() -> Iterator[Signal]:
    rows = (
        ("counter", f"Moves each second, from 0 to {LARGEST}. Alarm if it stops", None),
        ("level", f"The worst level present: {_LEVELS}", _worst_rank),
        ("unacknowledged", "How many alerts are not acknowledged", _count_unacknowledged),
        ("monitoring", "1 while crankwatch can monitor. Alarm if it is 0", None),
        ("unacknowledged_level", "The worst level not acknowledged", _unacknowledged_rank),
        ("own_level", "The worst level of alerts about crankwatch itself", _own_rank),
    )
    for address, (name, meaning, value) in enumerate(rows):
        yield Signal(address, None, name, meaning, value)


def _figure(rows: str, key: str, number: int, field: str, facts: Facts) -> float | None:
    found = (row for row in getattr(facts.assessment, rows, ()) if getattr(row, key) == number)
    return getattr(next(found, None), field, None)


def _throw_rank(number: int, facts: Facts) -> int | None:
    rank = worst(alert.level for alert in facts.alerts if alert.throw == number).rank
    throws = facts.assessment.throws if facts.assessment else ()
    return rank or next((t.level.rank for t in throws if t.throw == number and t.readings), None)


_THROW_SERIES = {
    1: ("vertical_mm", "Deflection T - B; positive is sag"),
    2: ("horizontal_mm", "Deflection P - S; positive is a bow to starboard"),
}
_THROW_LEVEL_SERIES = 3
_BEARING_SERIES = {
    4: ("vertical_offset_mm", "Estimated offset; positive is up"),
    5: ("vertical_sd_mm", "Standard deviation of the vertical offset"),
    6: ("horizontal_offset_mm", "Estimated offset; positive is to starboard"),
    7: ("horizontal_sd_mm", "Standard deviation of the horizontal offset"),
    8: ("load_kn", "Estimated load at rest"),
    9: ("load_sd_kn", "Standard deviation of the load"),
}


def _engine_signals(engine_id: str, engine: Engine, base: int) -> list[Signal]:
    def at(offset: int) -> partial[Signal]:
        return partial(Signal, base + offset, engine_id)

    signals = [
        at(0)("level", f"The worst level present: {_LEVELS}", _engine_rank),
        at(1)("alarm_bits", "1 is active; bit 0 is the lowest", _alarm_bits, bits=_BITS),
        at(2)("unacknowledged", "How many alerts are not acknowledged", _count_unacknowledged),
        at(3)("survey_age_days", "Whole days since the newest survey", _survey_age_days, "d"),
    ]
    for number in range(1, engine.throws + 1):
        place = at(_THROW_LEVEL_SERIES * _SERIES_STEP + number)
        signals.append(place(f"throw_{number}_level", _LEVELS, partial(_throw_rank, number)))
    for key, count, table in (
        ("throw", engine.throws, _THROW_SERIES),
        ("bearing", engine.bearings, _BEARING_SERIES),
    ):
        for series, (field, meaning) in table.items():
            unit, scale = ("mm", 0.001) if field.endswith("_mm") else ("kN", 0.1)
            for number in range(1, count + 1):
                place = at(series * _SERIES_STEP + number)
                value = partial(_figure, f"{key}s", key, number, field)
                signals.append(place(f"{key}_{number}_{field}", meaning, value, unit, scale))
    return sorted(signals, key=lambda signal: signal.address)
