"""Results as InfluxDB line protocol. Numbers are always floats, and times nanoseconds."""

import math
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from crankwatch.alerts.alert import AlertEvent
from crankwatch.assessment.result import Assessment, Finding
from crankwatch.levels import Level
from crankwatch.times import to_micros

_NO_FINDING = Finding(cause="none", probability=0, message="No finding.")
_TAG_ESCAPES = str.maketrans({",": r"\,", "=": r"\=", " ": r"\ "})
# A line break ends a point in some servers, even between quotes.
_TEXT_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": " ", "\r": " "})


def assessment_lines(assessment: Assessment) -> list[str]:
    """Running readings get measurements of their own, so that no query mixes them in."""
    prefix = "running_" if assessment.running else ""
    tags = _tags(vessel=assessment.vessel, engine=assessment.engine)
    time = to_micros(assessment.time) * 1000
    summary = _scalars(assessment, "vessel", "engine", "running") | _scalars(assessment.condition)
    if not assessment.running:
        # Always written: a field left out would keep its value from before a correction.
        finding = assessment.findings[0] if assessment.findings else _NO_FINDING
        summary |= {
            "reference": assessment.reference.survey if assessment.reference else "none",
            "finding_cause": finding.cause,
            "finding_bearing": finding.bearing or 0,
            "finding_probability": finding.probability,
            "finding_message": finding.message,
        }
    return [
        *(
            _line(f"{prefix}deflection{tags},throw={t.throw}", _scalars(t, "throw"), time)
            for t in assessment.throws
        ),
        *(
            _line(f"bearing{tags},bearing={b.bearing}", _scalars(b, "bearing"), time)
            for b in assessment.bearings
        ),
        _line(f"{prefix}survey{tags}", summary, time),
    ]


def alert_line(vessel: str, event: AlertEvent, log_row: int) -> str:
    alert = event.alert
    tags = _tags(vessel=vessel, engine=alert.engine, key=alert.key)
    values = _scalars(alert, "engine", "key", "by") | _scalars(event)
    # Events of one transaction share a time; the nanoseconds keep one from replacing another.
    return _line(f"alert{tags}", values, to_micros(event.time) * 1000 + log_row % 1000)


def _scalars(record: Any, *left_out: str) -> dict[str, float | str]:
    return {
        field.name: value
        for field in fields(record)
        if isinstance(value := getattr(record, field.name), float | int | str)
        and field.name not in left_out
    }


def _tags(**tags: str) -> str:
    return "".join(f",{name}={value.translate(_TAG_ESCAPES)}" for name, value in tags.items())


def _line(series: str, values: dict[str, float | str], nanoseconds: int) -> str:
    return f"{series} {','.join(_fields(values))} {nanoseconds}"


def _fields(values: dict[str, float | str]) -> Iterator[str]:
    for name, value in values.items():
        if isinstance(value, str):
            yield f'{name}="{value.translate(_TEXT_ESCAPES)}"'
        elif math.isfinite(value):
            yield f"{name}={float(value)!r}"
    # For plots, and for VictoriaMetrics, which keeps no strings.
    if isinstance(level := values.get("level"), Level):
        yield f"severity={float(level.rank)}"
