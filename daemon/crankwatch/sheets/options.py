"""What the user says about a sheet, where the sheet and the config leave it open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from pydantic import ValidationError

from crankwatch.errors import InputError, explain
from crankwatch.intake.payload import GaugePayload
from crankwatch.sheets.vocabulary.units import UNIT_WORDS

DATE_ORDERS = ("dmy", "mdy", "ymd")
GAUGE_OPTIONS = tuple(GaugePayload.model_fields)
"""The options that become the payload's `gauge` overrides."""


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
    sheet: str | None = None
    encoding: str | None = None
    partial: bool = False
    """The sheet is this engine's although it lists fewer throws."""
    overrule: bool = False
    """`unit` and `date` hold even where the sheet plainly says otherwise."""
    answers: Mapping[str, str] = field(default_factory=dict, hash=False)
    """By the id of the question that each settles."""

    def __post_init__(self) -> None:
        for name, choices in (("unit", tuple(UNIT_WORDS)), ("date_order", DATE_ORDERS)):
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"{name}: should be one of {', '.join(choices)}")
        try:
            GaugePayload.model_validate({name: getattr(self, name) for name in GAUGE_OPTIONS})
        except ValidationError as error:
            raise InputError(explain(error)) from None


NO_OPTIONS = SheetOptions()
