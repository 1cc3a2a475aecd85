"""What a person asks of the monitor, from the command line, the page or MQTT."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from crankwatch.config.table import Count, Folded, Positive
from crankwatch.intake.payload import JsonObject, Name, Note, Time
from crankwatch.levels import Level

LONGEST_SHELF_HOURS = 30 * 24

Work = Literal["bearing-renewed", "re-chocked", "realigned"]

_NEEDS = {
    "acknowledge": ("key",),
    "shelve": ("key", "duration_hours"),
    "unshelve": ("key",),
    "reference": ("survey",),
    "unreference": ("survey",),
    "withdraw": ("survey",),
    "reset-baseline": (),
    "record-work": ("work",),
    "withdraw-work": ("time",),
    "take-history": ("from_engine",),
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
            "record-work",
            "withdraw-work",
            "take-history",
        ],
        Folded,
    ]
    by: Name
    key: Name | None = None
    level: Annotated[Level, Folded] | None = None
    """The level that the person saw, so that an escalation since is not waved through."""
    duration_hours: Annotated[Positive, Field(le=LONGEST_SHELF_HOURS)] | None = None
    survey: Name | None = None
    work: Annotated[Work, Folded] | None = None
    bearing: Count | None = None
    time: Time | None = None
    """When the work was done."""
    from_engine: Name | None = None
    note: Note | None = None

    @model_validator(mode="before")
    @classmethod
    def _only_work_has_these(cls, data: Any) -> Any:
        """With any other action they are the sender's own fields, whatever they hold."""
        if isinstance(data, dict) and "work" not in str(data.get("action")).lower():
            return {k: v for k, v in data.items() if k not in ("work", "bearing", "time")}
        return data

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        for name in _NEEDS[self.action]:
            if getattr(self, name) is None:
                raise ValueError(f"{self.action} needs {name}; add it")
        return self
