"""The one error that users are meant to see, and how validation failures are worded."""

import difflib
import reprlib
from collections.abc import Iterable

from pydantic import ValidationError

_MOST_FAULTS = 5


class InputError(ValueError):
    """Bad input. The message names the place, the cause and the cure."""


def closest(word: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The known word that `word` is most likely a slip for."""
    matches = difflib.get_close_matches(word.strip().lower(), list(known), n=1, cutoff=cutoff)
    return matches[0] if matches else None


def explain(error: ValidationError) -> str:
    """One line that names each faulty key and what it should be."""
    faults = []
    for fault in error.errors(include_url=False)[:_MOST_FAULTS]:
        place = "".join(
            f"[{part}]" if isinstance(part, int) else f".{part}"
            for part in fault["loc"]
            if part != "[key]"
        ).removeprefix(".")
        if fault["type"] == "missing":
            cause = "is missing; add it"
        elif fault["type"] == "value_error":
            cause = str(fault["ctx"]["error"])
        elif fault["type"] in ("model_type", "dict_type", "dataclass_type"):
            cause = f"should hold keys and values, not {reprlib.repr(fault['input'])}"
        else:
            cause = f"{fault['msg'].removeprefix('Input ')}, not {reprlib.repr(fault['input'])}"
        faults.append(f"{place}: {cause}" if place else cause)
    if error.error_count() > _MOST_FAULTS:
        faults.append(f"and {error.error_count() - _MOST_FAULTS} more")
    return "; ".join(faults)
