"""What a person asks of the monitor, from the command line, the page or MQTT."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from crankwatch.config.table import Folded, Positive
from crankwatch.intake.payload import JsonObject, Name, Note
from crankwatch.levels import Level

LONGEST_SHELF_HOURS = 30 * 24

_NEEDS = {
    "acknowledge": ("key",),
    "shelve": ("key", "duration_hours"),
    "unshelve": ("key",),
    "reference": ("survey",),
    "unreference": ("survey",),
    "withdraw": ("survey",),
    "reset-baseline": (),
}


class Action(JsonObject):
    action: Annotated[
        Literal[
            "acknowledge",
            "shelve",
            "unshelve",
            "reference",
            "unreference",
            "withdraw",
            "reset-baseline",
        ],
        Folded,
    ]
    by: Name
    key: Name | None = None
    level: Annotated[Level, Folded] | None = None
    """The level that the person saw, so that an escalation since is not waved through."""
    duration_hours: Annotated[Positive, Field(le=LONGEST_SHELF_HOURS)] | None = None
    survey: Name | None = None
    note: Note | None = None

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        for name in _NEEDS[self.action]:
            if getattr(self, name) is None:
                raise ValueError(f"{self.action} needs {name}; add it")
        return self
