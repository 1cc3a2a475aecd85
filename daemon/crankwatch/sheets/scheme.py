"""What the position headings mean, taken together."""

from collections.abc import Sequence
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.intake.positions import SCHEMES, detect_scheme, five_labels, label_angles
from crankwatch.sheets.cells import Cell
from crankwatch.sheets.labels import Label
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.table import Heading

_OTHER_SIDE = {"port": "starboard", "starboard": "port"}


class Places(NamedTuple):
    scheme: str
    first_side: str
    codes: dict[Cell, str]
    """The scheme's code for each heading that is not an angle."""

    @property
    def angles(self) -> dict[str, float]:
        return label_angles(self.scheme, self.first_side)


def settle_places(
    positions: Sequence[Heading],
    scheme: str,
    told: dict[str, Cell],
    engine: Engine,
    options: SheetOptions,
) -> Places:
    """`told` has the first side as the form's text gives it, with the cell that does."""
    labels = _labels(positions)
    first_side = options.first_side or _first_side(labels, scheme, told) or engine.gauge.first_side
    places = Places(scheme, first_side, {cell: label.code or "" for cell, label in labels.items()})
    if scheme != "lettered":
        places.codes.update(_near_bottoms(labels, places))
    return places


def settle_scheme(positions: Sequence[Heading], engine: Engine, options: SheetOptions) -> str:
    labels = _labels(positions)
    cells = {label.code or "": cell for cell, label in reversed(labels.items())}
    named = options.positions or engine.gauge.positions
    # "Bottom" and "Camshaft side" are B and C, but never those of the lettered scheme.
    in_words = any(label.spelt_out for label in labels.values())
    fitting = [
        name
        for name, angles in SCHEMES.items()
        if cells.keys() <= angles.keys() and not (in_words and name == "lettered")
    ]
    if named in fitting:
        return named or ""
    if not fitting or options.positions:
        nearest = options.positions or max(SCHEMES, key=lambda n: len(SCHEMES[n].keys() & cells))
        odd = next((c for code, c in cells.items() if code not in SCHEMES[nearest]), None)
        raise InputError(
            f"{(odd or next(iter(labels))).quoted} is no position of the {nearest} scheme "
            f"({', '.join(five_labels(nearest))}); correct it, or name the scheme with --positions"
        )
    try:
        return fitting[0] if len(fitting) == 1 or not cells else detect_scheme(cells.keys())
    except InputError:
        raise InputError(
            f"the positions from {next(iter(labels)).quoted} on could belong to "
            f"{' or '.join(fitting)}; name the scheme with --positions or gauge.positions"
        ) from None


def _labels(positions: Sequence[Heading]) -> dict[Cell, Label]:
    return {cell: label for cell, label in positions if isinstance(label, Label) and label.code}


def _first_side(labels: dict[Cell, Label], scheme: str, in_text: dict[str, Cell]) -> str | None:
    """As the text, and headings such as "C (starboard)", give it."""
    told = dict(in_text)
    for cell, label in labels.items():
        angle = SCHEMES[scheme][label.code or ""]
        if label.side in _OTHER_SIDE and label.code not in ("P", "S") and angle % 180:
            told[label.side if angle > 180 else _OTHER_SIDE[label.side]] = cell
    if len(told) > 1:
        raise InputError(
            f"{told['port'].quoted} and {told['starboard'].quoted} disagree on the sides; "
            "correct one, or add --first-side"
        )
    return next(iter(told), None)


def _near_bottoms(labels: dict[Cell, Label], places: Places) -> dict[Cell, str]:
    """B1 and B2, where the form calls both of them "Bottom"."""
    by_side = {"first": "B1", "second": "B2"}
    by_side |= {places.first_side: "B1", _OTHER_SIDE[places.first_side]: "B2"}
    near = {cell: by_side[b.side] for cell, b in labels.items() if b.code == "B" and b.side}
    cells, codes = list(labels), [label.code for label in labels.values()]
    for index in range(len(cells) - 4):
        first, side, top, _, last = codes[index : index + 5]
        if (first, top, last) == ("B", "T", "B") and side not in ("B", "T", None):
            is_first_side = (places.angles[side or ""] > 180) == (places.first_side == "port")
            near.setdefault(cells[index], "B1" if is_first_side else "B2")
            near.setdefault(cells[index + 4], "B2" if is_first_side else "B1")
    return near
