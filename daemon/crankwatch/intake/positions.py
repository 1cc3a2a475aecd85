"""Position labels as crankpin angles. The schemes' letters collide, so the scheme matters."""

from collections.abc import Set
from functools import lru_cache

from crankwatch.errors import InputError

# With the first side to port. Labels are in the order in which the pin passes them.
SCHEMES: dict[str, dict[str, float]] = {
    "port-starboard": {
        "B1": 210,
        "P": 270,
        "T": 0,
        "S": 90,
        "B2": 150,
        "X": 210,
        "Y": 150,
        "B": 180,
    },
    "man": {"B1": 210, "C": 270, "T": 0, "E": 90, "B2": 150, "B": 180},
    "lettered": {"A": 210, "B": 270, "C": 0, "D": 90, "E": 150},
}
_NAMES_ITS_OWN_SIDE = {"P", "S"}


def five_labels(scheme: str) -> list[str]:
    """The labels of an ordinary five-position sheet."""
    return list(SCHEMES[scheme])[:5]


def detect_scheme(labels: Set[str]) -> str:
    """The scheme of these upper-case labels, where they allow only one reading."""
    fitting = [name for name, angles in SCHEMES.items() if labels <= angles.keys()]
    meanings = {tuple(SCHEMES[name][label] for label in labels) for name in fitting}
    # A lone B is the bottom, as everywhere else in the interface.
    if len(meanings) == 1 or labels == {"B"}:
        return fitting[0]
    listed = ", ".join(repr(label[:20]) for label in sorted(labels)[:10])
    if fitting:
        raise InputError(
            f"position {listed} could belong to {' or '.join(fitting)}; "
            "name the scheme with gauge.positions"
        )
    usual = "; ".join(" ".join(five_labels(name)) for name in SCHEMES)
    raise InputError(f"position {listed} fits no scheme; use one of: {usual}")


@lru_cache
def label_angles(scheme: str, first_side: str) -> dict[str, float]:
    mirrored = first_side == "starboard"
    return {
        label: float(-angle % 360 if mirrored and label not in _NAMES_ITS_OWN_SIDE else angle)
        for label, angle in SCHEMES[scheme].items()
    }
