"""Whether a survey from a sheet is a stored one: the same, edited, or its cells read anew."""

import re
from dataclasses import astuple

from crankwatch.intake.survey import Survey
from crankwatch.sheets.identity import values_of

# An edit mends a few cells; a second survey moves most of those that are not the gauge's zero.
_MOST_EDITED_SHARE = 0.1
_ID = re.compile(r"(?:\d{4}-\d\d-\d\d-)?(?:(?P<meaning>[\da-f]{6})-)?(?P<cells>.*)", re.DOTALL)


def meaning_key(survey_id: str) -> str | None:
    """The part of an id that tells what was measured, when the survey was first imported."""
    match = _ID.fullmatch(survey_id)
    return match and match["meaning"]


def cells_key(survey_id: str) -> str:
    """The part of an id that no flag changes: the digest of the cells, or the survey's name."""
    match = _ID.fullmatch(survey_id)
    return match["cells"] if match else survey_id


def adds_nothing(new: Survey, stored: Survey) -> bool:
    """Every reading and fact of `new` is in `stored` already."""
    return (
        _same_occasion(new, stored)
        and values_of(new).items() <= values_of(stored).items()
        and stored.condition.updated(new.condition) == stored.condition
        and new.note in (None, stored.note)
    )


def is_edit(new: Survey, stored: Survey) -> bool:
    """`new` is `stored` with a few cells mended, or with more of them filled in."""
    before, after = values_of(stored), values_of(new)
    if not _same_occasion(new, stored) or not before.keys() <= after.keys():
        return False
    changed = sum(after[place] != value for place, value in before.items())
    return changed <= _MOST_EDITED_SHARE * len(before)


def covers(new: Survey, stored: Survey) -> bool:
    """A correction cannot take a reading away, so it must replace each one."""
    return values_of(stored).keys() <= values_of(new).keys()


def has_same_figures(new: Survey, stored: Survey) -> bool:
    """The same throws have the same values between them, but for sign and place."""
    one, other = (
        ({throw for throw, _ in values}, sorted(map(abs, values.values())))
        for values in (values_of(new), values_of(stored))
    )
    return one == other and new.condition == stored.condition


def _same_occasion(one: Survey, other: Survey) -> bool:
    facts = zip(
        (*astuple(one.condition), one.note), (*astuple(other.condition), other.note), strict=True
    )
    return (one.time, one.running) == (other.time, other.running) and all(
        a is None or b is None or a == b for a, b in facts
    )
