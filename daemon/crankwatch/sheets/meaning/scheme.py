"""What the position headings mean, taken together."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.intake.positions import SCHEMES, detect_scheme, five_labels, label_angles
from crankwatch.sheets.account import Source
from crankwatch.sheets.decoding.cells import Cell
from crankwatch.sheets.layout.table import Heading
from crankwatch.sheets.meaning.headings import heading_doubt
from crankwatch.sheets.meaning.statements import Statement
from crankwatch.sheets.meaning.told import DEFAULT, Given, Told, ask, from_cell
from crankwatch.sheets.questions import DoubtError
from crankwatch.sheets.vocabulary.labels import Label

_OTHER_SIDE = {"port": "starboard", "starboard": "port"}
_SCHEME_WORDS = {
    "port-starboard": "B is the bottom, P port, T the top and S starboard",
    "man": "B is the bottom, C the camshaft side, T the top and E the exhaust side",
    "lettered": "A and E are near the bottom, B and D the sides, and C the top",
}

Labels = dict[Cell, Label]


class Places(NamedTuple):
    scheme: str
    first_side: str
    labels: Labels
    mirrors_angles: bool = False

    @property
    def angles(self) -> dict[str, float]:
        return label_angles(self.scheme, self.first_side)

    def angle_of(self, heading: Cell) -> float:
        code, angle, *_ = self.labels[heading]
        return self.angles[code] if code else (angle or 0.0) * (-1 if self.mirrors_angles else 1)


def settle_labels(positions: Sequence[Heading], engine: Engine, told: Told) -> Labels:
    """A letter that only counts the positions gives way to its words. Any other must agree."""
    labels = {cell: label for cell, label in positions if isinstance(label, Label)}
    letters = {label.code for label in labels.values() if label.code and not label.spelt_out}
    if (letters <= SCHEMES["lettered"].keys() and "A" in letters) or letters == {"B", "C", "D"}:
        worded = {cell: label.worded for cell, label in labels.items() if label.worded}
        at_odds = [cell for cell in worded if _is_at_odds(labels[cell], "lettered")]
        is_short = "E" not in letters and len(letters) == 4
        if len(worded) == len(labels) and (at_odds or is_short):
            return worded
        is_named = (told.options.positions or engine.gauge.positions) == "lettered"
        ends = [label.unknown for label in labels.values() if label.code in ("A", "E")]
        is_strange = any(label.unknown and not label.worded for label in labels.values()) and not (
            len(ends) > 1 and ends[0] & ends[1]
        )
        if at_odds or (not is_named and (is_strange or (is_short and not worded))):
            cell = next(iter(at_odds or labels))
            cause = f"the letters from {cell.quoted} on may not be the usual A to E, with C at the top; head the positions in words"
            raise heading_doubt(
                cause + ", or add --positions lettered" * (not at_odds),
                dict.fromkeys(labels, "position"),
                engine.throws,
                told,
            )
    return labels


def settle_scheme(labels: Labels, engine: Engine, told: Told) -> Given:
    cells = {label.code: cell for cell, label in reversed(labels.items()) if label.code}
    flag = told.options.positions
    given = Given(flag, Source("flag", "a flag")) if flag else told.of_form("positions", SCHEMES)
    named = given.value if given else engine.gauge.positions
    letters = {label.code for label in labels.values() if label.code and not label.spelt_out}
    # "Bottom" and "Camshaft side" are B and C, but never those of the lettered scheme.
    in_words = any(label.spelt_out for label in labels.values())
    fitting = [
        name
        for name in SCHEMES
        if cells.keys() <= SCHEMES[name].keys() and not (in_words and name == "lettered")
    ]
    # The ship's side and the engine's may stand in one table, if they are spelt out.
    fitting = (
        fitting
        or [name for name in ("port-starboard", "man") if letters <= SCHEMES[name].keys()][:1]
    )
    source = from_cell(next(iter(labels))) if labels else DEFAULT
    if named in fitting:
        scheme = Given(named or "", given.source if given else source)
    elif not fitting or flag:
        nearest = flag or max(SCHEMES, key=lambda name: len(SCHEMES[name].keys() & cells))
        odd = [cell for code, cell in cells.items() if code not in SCHEMES[nearest]] or list(labels)
        cause = (
            f"{odd[0].quoted} is no position of the {nearest} scheme "
            f"({', '.join(five_labels(nearest))}); correct it, or name the scheme with --positions"
        )
        raise heading_doubt(
            cause, dict.fromkeys(labels if not flag else odd, "position"), engine.throws, told
        )
    else:
        scheme = Given(_only_scheme(fitting, cells, told), source)
    if odd := [cell for cell, label in labels.items() if _is_at_odds(label, scheme.value)]:
        cause = f"the letter and the words of {odd[0].quoted} name different positions; correct one"
        raise heading_doubt(cause, dict.fromkeys(odd, "position"), engine.throws, told)
    return scheme


def sides_named(labels: Labels, scheme: str) -> Iterator[Statement]:
    """By headings such as "C (starboard)"."""
    for cell, label in labels.items():
        angle = SCHEMES[scheme].get(label.code or "", 0)
        if label.side in _OTHER_SIDE and label.code not in ("P", "S") and angle % 180:
            side = label.side if angle > 180 else _OTHER_SIDE[label.side]
            yield Statement("first_side", side, cell)


def settle_places(labels: Labels, scheme: str, first_side: str, *, mirrors_angles: bool) -> Places:
    """Gives each heading a code of the scheme."""
    places = Places(scheme, first_side, dict(labels), mirrors_angles)
    other = label_angles("man" if scheme == "port-starboard" else "port-starboard", first_side)
    own = {angle: code for code, angle in places.angles.items()}
    for cell, label in labels.items():
        if label.code and label.code not in places.angles:
            places.labels[cell] = label._replace(code=own[other[label.code]])
    if scheme != "lettered":
        for cell, code in _near_bottoms(places):
            places.labels[cell] = labels[cell]._replace(code=code)
    return places


def _only_scheme(fitting: list[str], cells: dict[str, Cell], told: Told) -> str:
    try:
        return fitting[0] if len(fitting) == 1 or not cells else detect_scheme(cells.keys())
    except InputError:
        first = min(cells.values())
        cause = f"the positions from {first.quoted} on could belong to {' or '.join(fitting)}"
        offered = {name: _SCHEME_WORDS[name] for name in fitting}
        raise DoubtError(
            f"{cause}; name the scheme with --positions or gauge.positions",
            ask(
                told.form_id("positions"),
                f"What do the letters from {first.quoted} on mean?",
                offered,
                first,
            ),
        ) from None


def _is_at_odds(label: Label, scheme: str) -> bool:
    if label.worded is None or label.code not in SCHEMES[scheme]:
        return False
    angle, (code, worded_angle, *_) = SCHEMES[scheme][label.code or ""], label.worded
    if code is None:
        # Beside T or B1 an angle may count from anywhere.
        return (
            scheme == "lettered"
            and abs(abs((worded_angle or 0) % 360 - 180) - abs(angle - 180)) > 20
        )
    height = "T" if angle == 0 else "B" if 90 < angle < 270 else None
    if code in ("T", "B") or height == "T":
        return code != height
    # A side's name beside a letter for the bottom tells which of the two it is.
    return {code, label.code} in ({"P", "S"}, {"C", "E"}) and scheme != "lettered"


def _near_bottoms(places: Places) -> Iterator[tuple[Cell, str]]:
    """B1 and B2, where the form calls both of them "Bottom": each lies next to its side."""
    by_side = {
        "first": "B1",
        "second": "B2",
        places.first_side: "B1",
        _OTHER_SIDE[places.first_side]: "B2",
    }
    cells, labels = list(places.labels), list(places.labels.values())
    codes = [label.code for label in labels]
    are_paired = codes.count("B") == 2 * codes.count("T")
    for index, label in enumerate(labels):
        beside = {
            places.angles[code]
            for code in codes[max(index - 1, 0) : index + 2]
            if code in ("P", "S", "C", "E")
        }
        if label.code == "B" and label.side:
            yield cells[index], by_side[label.side]
        elif label.code == "B" and are_paired and len(beside) == 1:
            yield cells[index], by_side["port" if min(beside) > 180 else "starboard"]
