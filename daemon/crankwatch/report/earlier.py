"""What the period holds that the verdict, being of its end, does not show."""

from collections.abc import Iterator, Sequence

from crankwatch.assessment.result import Assessment
from crankwatch.levels import Level
from crankwatch.report.fatigue import Fatigue
from crankwatch.standing import grouped
from crankwatch.store.changes import Change

# A share of the fatigue life that is worth an inspection.
_NOTABLE_DAMAGE = 0.01


def reminders(
    level: Level | None,
    surveys: Sequence[Assessment],
    works: Sequence[Change],
    fatigue: Fatigue | None,
) -> Iterator[str]:
    """`surveys` are those since the last of `works`."""
    for work in works[-1:]:
        yield f"{work.time:%Y-%m-%d}: {work.text} Older references and drift end there."
    # A limit that is passed only when laden is still passed, though the last survey is light.
    least = max((level or Level.NORMAL).rank, Level.CAUTION.rank)
    if worse := [one for one in surveys if one.level.rank > least]:
        peak = max(reversed(worse), key=lambda one: one.level.rank)
        draught = peak.condition.draught_m
        at = "" if draught is None else f", at a draught of {draught:g} m"
        cause = next(check for check in grouped(peak) if check.part_of is None)
        yield (
            f"An earlier survey was worse: {peak.level} on {peak.time:%Y-%m-%d}{at}. Unless the "
            f"cause was mended, survey again in that condition. It found: {cause.message}"
        )
    for throw in fatigue.throws if fatigue else ():
        if throw.damage and throw.damage >= _NOTABLE_DAMAGE:
            share = "all" if throw.damage >= 1 else f"{throw.damage:.0%}"
            yield (
                f"Throw {throw.throw} has used {share} of its calculated fatigue life in this "
                "period. Test its fillets for cracks."
            )
