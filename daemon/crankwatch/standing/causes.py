"""One cause, one alert: which concerns are symptoms of what."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from crankwatch.alerts.alert import CAUSE
from crankwatch.assessment.result import Assessment, Check, Finding
from crankwatch.levels import worst

_SYMPTOM = re.compile(r".*-(throw|bearing)-\d+|.*neighbours-\d+-\d+")
_THROWS = re.compile(r"-throw-(\d+)$|neighbours-(\d+)-(\d+)$")
_VERTICAL = ("vertical-", "neighbours-", "change-", "unloaded-", "gap-")
_NAMED_AT, _NAMED_BY_PART_OF_A_SURVEY_AT = 0.5, 0.9
# In spans. A moment falls to about a quarter with each, so no bearing explains what lies further.
_REACH = 3.5
# A crank turns some of a bend in one plane into deflection in the other, up to this share.
_CROSSING_SHARE = 0.4


@dataclass(frozen=True, slots=True)
class Cause:
    """A bearing that has moved, or a throw that was misread."""

    message: str
    detail: str | None = None
    bearings: tuple[int, ...] = ()
    throw: int | None = None
    planes: tuple[str, ...] = ("vertical", "horizontal")
    """Those in which it explains symptoms."""

    @property
    def key(self) -> str:
        subject = f"throw-{self.throw}" if self.throw else f"bearing-{self.bearings[0]}"
        return CAUSE + subject

    @property
    def places(self) -> tuple[float, ...]:
        return (self.throw + 0.5,) if self.throw else self.bearings

    def distance(self, places: Iterable[float]) -> float:
        return min(abs(own - place) for own in self.places for place in places)

    def reaches(self, other: "Cause") -> bool:
        return self.distance(other.places) <= _REACH


def is_symptom(key: str) -> bool:
    return _SYMPTOM.fullmatch(key) is not None


@lru_cache(maxsize=1024)
def throws_of(key: str) -> tuple[int, ...]:
    """The throws that a check rests on; none where it rests on the whole shaft."""
    found = _THROWS.search(key)
    return tuple(int(number) for number in found.groups() if number) if found else ()


def causes_in(assessment: Assessment) -> tuple[Cause, ...]:
    """Most probable first."""
    least = _NAMED_AT if assessment.complete else _NAMED_BY_PART_OF_A_SURVEY_AT
    likely = [finding for finding in assessment.findings if finding.probability >= least]
    causes = [
        Cause(finding.message, finding.detail, throw=finding.throw)
        for finding in likely
        if finding.cause == "read-again" and finding.throw
    ]
    at_bearings = [finding for finding in likely if finding.bearing]
    # A bearing with no load, and no move of its own, may have been relieved by another's.
    relieved = [f for f in at_bearings if f.cause == "bearing-unloaded" and f.size_mm is None]
    moved = [f for f in at_bearings if f not in relieved]
    # Of a bearing that is low and has lost its load, the graver finding gives the words.
    wiped = {f.bearing: f for f in moved if f.cause == "bearing-unloaded"}
    moved = [wiped.get(f.bearing, f) if f.cause == "bearing-low" else f for f in moved]
    causes += [_of_bearing(f, assessment) for f in dict.fromkeys(moved)]
    gaps = [
        Cause(check.message, check.detail, (check.bearing,), planes=("vertical",))
        for check in assessment.concerns
        if check.key.startswith("gap-") and check.bearing
    ]
    for cause in (*gaps, *(_of_bearing(finding, assessment) for finding in relieved)):
        if not any(known.bearings and known.reaches(cause) for known in causes):
            causes.append(cause)
    return tuple(causes)


def grouped(assessment: Assessment) -> list[Check]:
    """One survey's concerns with `part_of`, and their causes; worst first."""
    return group(assessment.concerns, causes_in(assessment), {})


def group(
    concerns: Sequence[Check],
    causes: Sequence[Cause],
    surveys: Mapping[str, str],
    leading: Collection[str] = (),
) -> list[Check]:
    """The concerns with `part_of`, and a check for each cause that has symptoms; worst first.

    Symptoms without a cause follow the worst of their own survey, which `surveys` gives by key.
    Among equals, one that is `leading` already goes on.
    """
    alone = []
    explained: dict[Cause, list[Check]] = {}
    unexplained: dict[object, list[Check]] = {}
    # Two findings about one bearing, such as low and to port, are one cause.
    first = {cause.key: cause for cause in reversed(causes)}
    for check in concerns:
        if check.key.startswith("running-"):
            unexplained.setdefault(("running",), []).append(check)
        elif is_symptom(check.key) and (cause := _cause_of(check, causes)):
            explained.setdefault(first[cause.key], []).append(check)
        elif is_symptom(check.key) and not check.key.startswith("drift-"):
            unexplained.setdefault(surveys.get(check.key), []).append(check)
        else:
            alone.append(check)
    groups = [(_for_cause(cause, symptoms), symptoms) for cause, symptoms in explained.items()]
    groups += [(_worst_of(symptoms, leading), symptoms) for symptoms in unexplained.values()]
    checks = [*alone, *(leader for leader, _ in groups)]
    for leader, symptoms in groups:
        checks += [replace(one, part_of=leader.key) for one in symptoms if one is not leader]
    return sorted(checks, key=lambda check: -check.level.rank)


def _of_bearing(finding: Finding, assessment: Assessment) -> Cause:
    sizes = {
        plane: max((abs(getattr(t, f"{plane}_mm") or 0) for t in assessment.throws), default=0)
        for plane in ("vertical", "horizontal")
    }
    sideways = "port" in finding.cause or "starboard" in finding.cause
    own, other = ("horizontal", "vertical") if sideways else ("vertical", "horizontal")
    planes = (own, other) if sizes[other] <= _CROSSING_SHARE * sizes[own] else (own,)
    bearings = tuple(filter(None, (finding.bearing, finding.second_bearing)))
    return Cause(finding.message, finding.detail, bearings, planes=planes)


def _cause_of(symptom: Check, causes: Sequence[Cause]) -> Cause | None:
    """The nearest that can explain it."""
    key, throws = symptom.key, throws_of(symptom.key)
    places = [throw + 0.5 for throw in throws] or [int(key.rpartition("-")[2])]
    plane = (
        "horizontal" if "horizontal" in key else "vertical" if key.startswith(_VERTICAL) else None
    )

    def explains(cause: Cause) -> bool:
        if key.startswith(("drift-", "gap-")):
            # These do not follow from one survey's deflections, so they speak of their own bearing.
            return places[0] in cause.bearings
        if cause.throw and throws and not key.startswith(("stress-", "safety-")):
            return cause.throw in throws
        return cause.distance(places) <= _REACH and plane in (None, *cause.planes)

    return min(filter(explains, causes), key=lambda cause: cause.distance(places), default=None)


def _for_cause(cause: Cause, symptoms: list[Check]) -> Check:
    first, subject = symptoms[0], cause.key.removeprefix(CAUSE)
    says_it_all = (
        f"doubtful-{subject}",
        f"moved-{subject}",
        f"unloaded-{subject}",
        f"gap-{subject}",
    )
    if len(symptoms) == 1 and first.key in says_it_all:
        return first
    return Check(
        key=cause.key,
        level=worst(symptom.level for symptom in symptoms),
        message=cause.message,
        detail=cause.detail,
        throw=cause.throw,
        bearing=next(iter(cause.bearings), None),
    )


def _worst_of(symptoms: list[Check], leading: Collection[str]) -> Check:
    def loudness(check: Check) -> tuple[int, bool, bool]:
        is_deflection = check.key.startswith(("vertical-throw", "horizontal-throw"))
        return check.level.rank, check.key in leading, is_deflection

    return max(symptoms, key=loudness)
