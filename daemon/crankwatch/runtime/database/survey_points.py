"""Which points of a survey the database holds, so that a change can take the old ones out."""

import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, field

from crankwatch.assessment.result import Assessment
from crankwatch.runtime.database.lines import RUNNING, STATIC, Point, Span, assessment_points
from crankwatch.store.history import History
from crankwatch.store.journal import digest_of
from crankwatch.times import to_micros

# VictoriaMetrics keeps time to the millisecond.
_SLOT_US = 1000
_MOST_REMEMBERED = 256


@dataclass(slots=True)
class SurveyChanges:
    erase: list[Span] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    held: dict[int, tuple[str, bool, int, int] | None] = field(default_factory=dict)
    """By survey row: engine, running, time and digest, once the erasing is done."""
    names: dict[int, frozenset[tuple[str, str]]] = field(default_factory=dict)


class SurveyPoints:
    """In `trend_points` a digest is negative until the database has confirmed the write."""

    def __init__(self) -> None:
        self._names: dict[int, frozenset[tuple[str, str]]] = {}
        """The series and fields last written, which spare a growing survey an erasure."""

    def changes(
        self, db: sqlite3.Connection, surveys: dict[int, Assessment | None], *, appends: bool
    ) -> SurveyChanges:
        changes, history = SurveyChanges(), History(db)
        engines = {one.engine for one in surveys.values() if one and not one.running}
        newest = {engine: history.newest(engine) for engine in engines}
        taken: set[tuple[str, bool, int]] = set()
        for row, assessment in surveys.items():
            query = "SELECT engine, running, micros, digest FROM trend_points WHERE survey_row = ?"
            before = db.execute(query, (row,)).fetchone()
            stale = before is not None
            changes.held[row] = None
            if assessment:
                place = _free_place(db, assessment, [*surveys], taken)
                outranked = not appends and _outranked(assessment, newest.get(assessment.engine))
                points = assessment_points(assessment, place[2], outranked=outranked)
                lines = [point.line() for point in points]
                digest = digest_of("".join(lines).encode()) % 2**62 + 1
                names = changes.names[row] = _names_in(points)
                changes.held[row] = (*place, digest)
                if before and before[:3] == place:
                    covered = row in self._names and names >= self._names[row] and not appends
                    stale = abs(before[3]) != digest and not covered
                if before != changes.held[row]:
                    changes.lines += lines
            if stale:
                engine, running, micros, _ = before
                changes.erase.append(Span(RUNNING if running else STATIC, engine, micros, micros))
        return changes

    def note(self, db: sqlite3.Connection, changes: SurveyChanges, *, confirmed: bool) -> None:
        for row, held in changes.held.items():
            self._names.pop(row, None)
            if held is None:
                db.execute("DELETE FROM trend_points WHERE survey_row = ?", (row,))
                continue
            *place, digest = held
            values = (row, *place, digest if confirmed else -digest)
            db.execute("INSERT OR REPLACE INTO trend_points VALUES (?, ?, ?, ?, ?)", values)
            self._names[row] = changes.names[row]
        for row in list(self._names)[:-_MOST_REMEMBERED]:
            del self._names[row]


def _names_in(points: Sequence[Point]) -> frozenset[tuple[str, str]]:
    return frozenset((point.series, name) for point in points for name in point.fields)


def _outranked(assessment: Assessment, newest: Assessment | None) -> bool:
    """Dated no earlier than the survey that speaks, so that `last()` would show it instead."""
    if assessment.running or newest is None:
        return False
    return assessment.survey != newest.survey and assessment.time >= newest.time


def _free_place(
    db: sqlite3.Connection, one: Assessment, moving: list[int], taken: set[tuple[str, bool, int]]
) -> tuple[str, bool, int]:
    """At the survey's time, or just after it where another has that time, as dated sheets do."""
    micros = to_micros(one.time)
    query = """SELECT survey_row FROM trend_points
               WHERE engine = ? AND running = ? AND micros BETWEEN ?3 * 1000 AND ?3 * 1000 + 999"""
    while (slot := (one.engine, one.running, micros // _SLOT_US)) in taken or any(
        row not in moving for (row,) in db.execute(query, slot)
    ):
        micros += _SLOT_US
    taken.add(slot)
    return one.engine, one.running, micros
