"""What the user says about a sheet, where the sheet and the config leave it open."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class SheetOptions:
    """Each field is the command-line flag of the same name. None leaves the question open."""

    unit: str | None = None
    positions: str | None = None
    first_side: str | None = None
    position_of: str | None = None
    closing_positive: bool | None = None
    numbered_from: str | None = None
    date: datetime | None = None
    date_order: str | None = None
    """One of "dmy", "mdy" and "ymd"."""
    sheet: str | None = None
    encoding: str | None = None
    partial: bool = False
    """The sheet is this engine's although it lists fewer throws."""
    overrule: bool = False
    """`unit` and `date` hold even where the sheet plainly says otherwise."""


NO_OPTIONS = SheetOptions()
GAUGE_OPTIONS = ("positions", "first_side", "position_of", "closing_positive", "numbered_from")
"""The options that become the payload's `gauge` overrides."""
