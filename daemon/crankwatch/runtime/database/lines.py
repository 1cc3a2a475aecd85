"""Results as InfluxDB line protocol. Numbers are always floats, and times nanoseconds."""

import math
from dataclasses import fields
from typing import Any, NamedTuple

from crankwatch.alerts.alert import AlertEvent, State
from crankwatch.assessment.result import Assessment, Finding
from crankwatch.config import MONITOR
from crankwatch.levels import Level

STATIC = ("deflection", "bearing", "survey")
RUNNING = ("running_deflection", "running_survey")
ALERT, MARK = "alert", "mirror"
# What nanoseconds in 64 bits can hold.
EARLIEST_US, LATEST_US = -9 * 10**15, 9 * 10**15

_NO_FINDING = Finding(cause="none", probability=0, message="No finding.")
_TAG_ESCAPES = str.maketrans({",": r"\,", "=": r"\=", " ": r"\ "})
# A line break ends a point in some servers, even between quotes.
_TEXT_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": " ", "\r": " "})

Fields = dict[str, float | str]


class Span(NamedTuple):
    """A vessel's points between two times in microseconds, both included."""

    measurements: tuple[str, ...]
    engine: str | None
    start: int
    end: int


class Point(NamedTuple):
    series: str
    fields: Fields
    micros: int

    def line(self) -> str:
        written = [
            f'{name}="{value.translate(_TEXT_ESCAPES)}"'
            if isinstance(value, str)
            else f"{name}={float(value)!r}"
            for name, value in self.fields.items()
        ]
        return f"{self.series} {','.join(written)} {self.micros * 1000}"


def assessment_points(assessment: Assessment, micros: int, *, outranked: bool) -> list[Point]:
    """Running readings get measurements of their own, so that no query mixes them in."""
    prefix = "running_" if assessment.running else ""
    tags = _tags(vessel=assessment.vessel, engine=assessment.engine)
    summary = _scalars(assessment, "vessel", "engine", "running") | _scalars(assessment.condition)
    summary["not_judged"] = " ".join(assessment.not_judged)
    bearings: dict[int, Fields] = {}
    if not assessment.running:
        finding = assessment.findings[0] if assessment.findings else _NO_FINDING
        summary |= {
            "reference": assessment.reference.survey if assessment.reference else "none",
            "finding_cause": finding.cause,
            "finding_bearing": finding.bearing or 0,
            "finding_probability": finding.probability,
            "finding_message": finding.message,
            "outranked": outranked,
        }
        at_bearings: list[Any] = [*assessment.bearings, *assessment.measured]
        for one in at_bearings:
            values = bearings.setdefault(one.bearing, {"outranked": outranked})
            values |= _scalars(one, "bearing")
    return [
        *(
            Point(f"{prefix}deflection{tags},throw={t.throw}", _scalars(t, "throw"), micros)
            for t in assessment.throws
        ),
        *(Point(f"bearing{tags},bearing={n}", values, micros) for n, values in bearings.items()),
        Point(f"{prefix}survey{tags}", summary, micros),
    ]


def alert_point(vessel: str, event: AlertEvent, micros: int) -> Point:
    alert = event.alert
    tags = _tags(vessel=vessel, engine=alert.engine, key=alert.key)
    values = _scalars(alert, "engine", "key", "by") | _scalars(event)
    # Always written, since a query cannot ask for a field that is absent.
    values |= {"part_of": alert.part_of or "", "open": alert.state is not State.CLEARED}
    return Point(f"{ALERT}{tags}", values, micros)


def mark_point(vessel: str, store: str, revision: int, earliest_us: int, micros: int) -> Point:
    values: Fields = {"revision": revision, "earliest_s": earliest_us // 10**6}
    return Point(MARK + _tags(vessel=vessel, engine=MONITOR, store=store), values, micros)


def _scalars(record: Any, *left_out: str) -> Fields:
    values: Fields = {}
    for field in fields(record):
        value = getattr(record, field.name)
        if field.name not in left_out and (
            isinstance(value, str) or (isinstance(value, float | int) and math.isfinite(value))
        ):
            values[field.name] = value
    # For plots, and for VictoriaMetrics, which keeps no strings.
    if isinstance(level := values.get("level"), Level):
        values["severity"] = level.rank
    return values


def _tags(**tags: str) -> str:
    return "".join(f",{name}={value.translate(_TAG_ESCAPES)}" for name, value in tags.items())
