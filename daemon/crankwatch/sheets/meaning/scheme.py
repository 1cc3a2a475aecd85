"""What the position headings mean, taken together."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.intake.positions import SCHEMES, detect_scheme, five_labels, label_angles
from crankwatch.sheets.account import Setting
from crankwatch.sheets.decoding.cells import Cell
from crankwatch.sheets.layout.table import Heading
from crankwatch.sheets.meaning.conventions import settle
from crankwatch.sheets.meaning.headings import heading_doubt
from crankwatch.sheets.meaning.statements import Statement
from crankwatch.sheets.meaning.told import DEFAULT, FLAG, Given, Told, ask, from_cell
from crankwatch.sheets.questions import DoubtError
from crankwatch.sheets.vocabulary.labels import Label

_OTHER_SIDE = {"port": "starboard", "starboard": "port"}
_KINDS = {
    "port-starboard": "bottom, port, top and starboard",
    "man": "bottom, camshaft side (C), top and exhaust side (E)",
    "lettered": "A to E, with C at the top",
    "angles": "angles, with 0° at the top",
    "differences": "differences only",
}
_PLACES = {0: "top", 90: "starboard", 180: "bottom", 270: "port"}
_PLACES |= {150: "near bottom, starboard", 210: "near bottom, port"}

Labels = dict[Cell, Label]


class Places(NamedTuple):
    scheme: str
    kind: str
    """The scheme; or "angles" or "differences" for a table that needs none."""
    first_side: str
    labels: Labels
    """Each with a code of the scheme, or an angle."""

    @property
    def angles(self) -> dict[str, float]:
        return label_angles(self.scheme, self.first_side)

    def angle_of(self, heading: Cell) -> float:
        code, angle, *_ = self.labels[heading]
        return self.angles[code] if code else angle or 0.0

    def words_for(self, heading: Cell) -> str:
        if heading not in self.labels:
            return "used as it stands"
        angle = self.angle_of(heading) % 360
        return next((words for at, words in _PLACES.items() if at == angle), f"{angle:g}°")


def settle_places(
    positions: Sequence[Heading], stated: Sequence[Statement], engine: Engine, told: Told
) -> tuple[Places, list[Setting]]:
    labels = {cell: label for cell, label in positions if isinstance(label, Label)}
    labels = _by_letter_or_words(labels, engine, told)
    scheme, source = _scheme(labels, engine, told)
    has_codes = any(label.code for label in labels.values())
    kind = scheme if has_codes else "angles" if labels else "differences"
    said = [*stated, *_told_by_headings(labels, scheme, engine)]
    whose, side = (settle(key, said, kind, engine, told) for key in ("position_of", "first_side"))
    places = Places(scheme, kind, side.value, dict(labels))
    # The config's first side is that of its letters. Angles turn only where that was asked.
    is_asked = any(one.setting == "first_side" and one.only_for == kind for one in said)
    turns = side.value == "starboard" and (is_asked or side.source.kind in ("answer", "profile"))
    other = label_angles("man" if scheme == "port-starboard" else "port-starboard", side.value)
    for cell, label in labels.items():
        if label.code is None and turns and not has_codes:
            places.labels[cell] = label._replace(angle_deg=-(label.angle_deg or 0) % 360)
        elif label.code and label.code not in places.angles:
            code = next(c for c, angle in places.angles.items() if angle == other[label.code])
            places.labels[cell] = label._replace(code=code)
    for cell, code in _near_bottoms(places) if scheme != "lettered" else ():
        places.labels[cell] = labels[cell]._replace(code=code)
    return places, [
        whose,
        side,
        Setting("positions", "Positions", kind, _KINDS[kind], source, None),
    ]


def _by_letter_or_words(labels: Labels, engine: Engine, told: Told) -> Labels:
    """A letter that only counts the positions gives way to the words beside it."""
    letters = {label.code for label in labels.values() if label.code and not label.spelt_out}
    if "A" not in letters or not letters <= SCHEMES["lettered"].keys():
        return labels
    worded = {cell: label.worded for cell, label in labels.items() if label.worded}
    at_odds = [cell for cell in worded if _is_at_odds(labels[cell], "lettered")]
    are_four = letters == set("ABCD")
    if len(worded) == len(labels) and (at_odds or are_four):
        return worded
    # In any language, the two places near the bottom have a word in common.
    ends = [label.unknown for label in labels.values() if label.code in ("A", "E")]
    is_strange = any(label.unknown and not label.worded for label in labels.values())
    is_open = (is_strange and not (ends[1:] and ends[0] & ends[1])) or (are_four and not worded)
    if at_odds or (is_open and (told.options.positions or engine.gauge.positions) != "lettered"):
        cause = (
            f"the letters from {min(at_odds or labels).quoted} on may not be {_KINDS['lettered']}"
        )
        cure = "head the positions in words" + ", or add --positions lettered" * (not at_odds)
        raise _doubt(f"{cause}; {cure}", labels, engine, told)
    return labels


def _scheme(labels: Labels, engine: Engine, told: Told) -> Given:
    cells = {label.code: cell for cell, label in reversed(labels.items()) if label.code}
    flag = told.options.positions
    given = Given(flag, FLAG) if flag else told.of_form("positions", SCHEMES)
    named = given.value if given else engine.gauge.positions
    letters = {label.code for label in labels.values() if label.code and not label.spelt_out}
    # "Bottom" and "Camshaft side" are B and C, but never those of the lettered scheme.
    in_words = any(label.spelt_out for label in labels.values())
    names = [name for name in SCHEMES if not (in_words and name == "lettered")]
    fitting = [name for name in names if cells.keys() <= SCHEMES[name].keys()]
    # The ship's side and the engine's may stand in one table, if they are spelt out.
    fitting = fitting or [name for name in names if letters <= SCHEMES[name].keys()][:1]
    if not fitting or (flag and flag not in fitting):
        nearest = flag or max(SCHEMES, key=lambda name: len(SCHEMES[name].keys() & cells))
        odd = min([c for code, c in cells.items() if code not in SCHEMES[nearest]] or labels)
        usual = ", ".join(five_labels(nearest))
        cause = f"{odd.quoted} is no position of the {nearest} scheme ({usual})"
        raise _doubt(
            f"{cause}; correct it, or name the scheme with --positions", labels, engine, told
        )
    scheme = named if named and named in fitting else _only_scheme(fitting, cells, told)
    if at_odds := [cell for cell, label in labels.items() if _is_at_odds(label, scheme)]:
        cause = f"the letter and the words of {at_odds[0].quoted} name different positions"
        raise _doubt(f"{cause}; correct one", at_odds, engine, told)
    source = from_cell(min(labels)) if labels else DEFAULT
    return given if given and given.value == scheme else Given(scheme, source)


def _only_scheme(fitting: list[str], cells: dict[str, Cell], told: Told) -> str:
    try:
        return fitting[0] if len(fitting) == 1 or not cells else detect_scheme(cells.keys())
    except InputError:
        first, offered = min(cells.values()), {name: _KINDS[name] for name in fitting}
        words = f"What are the letters from {first.quoted} on?"
        raise DoubtError(
            f"the positions from {first.quoted} on could belong to {' or '.join(fitting)}; "
            "name the scheme with --positions or gauge.positions",
            ask(told.form_id("positions"), words, offered, first),
        ) from None


def _doubt(message: str, cells: Iterable[Cell], engine: Engine, told: Told) -> DoubtError:
    return heading_doubt(message, dict.fromkeys(cells, "position"), engine.throws, told)


def _is_at_odds(label: Label, scheme: str) -> bool:
    if label.worded is None or label.code not in SCHEMES[scheme]:
        return False
    angle, (code, own_angle, *_) = SCHEMES[scheme][label.code or ""], label.worded
    if code is None:
        # Beside T or B1 an angle may count from anywhere.
        from_bottom = abs((own_angle or 0) % 360 - 180)
        return scheme == "lettered" and abs(from_bottom - abs(angle - 180)) > 20
    height = "T" if angle == 0 else "B" if 90 < angle < 270 else None
    if code in ("T", "B") or height == "T":
        return code != height
    # A side's name beside a letter for the bottom tells which of the two it is.
    return {code, label.code} in ({"P", "S"}, {"C", "E"}) and scheme != "lettered"


def _told_by_headings(labels: Labels, scheme: str, engine: Engine) -> Iterator[Statement]:
    """The first side, by headings such as "C (starboard)"; and angles that count from elsewhere."""
    for cell, label in labels.items():
        angle = SCHEMES[scheme].get(label.code or "", 0)
        if label.side in _OTHER_SIDE and label.code not in ("P", "S") and angle % 180:
            yield Statement(
                "first_side", label.side if angle > 180 else _OTHER_SIDE[label.side], cell
            )
    cells = {(one.angle_deg or 0) % 360: cell for cell, one in labels.items() if not one.code}
    if len(cells) == 5 and "position_of" not in engine.gauge.model_fields_set:
        # The rod blocks the gauge at 180°, but these skip 0° instead.
        after, *middle, before = sorted(cells)
        if middle == [90, 180, 270] and 0 < after == 360 - before <= 45:
            yield Statement("position_of", "gauge", cells[after], "likely")


def _near_bottoms(places: Places) -> list[tuple[Cell, str]]:
    """B1 and B2, where the form calls both of them "Bottom": each lies next to its side."""
    by_side = {"first": "B1", "second": "B2"}
    by_side |= {places.first_side: "B1", _OTHER_SIDE[places.first_side]: "B2"}
    codes, found = [label.code for label in places.labels.values()], []
    are_paired = codes.count("B") == 2 * codes.count("T")
    for index, (cell, label) in enumerate(places.labels.items()):
        near = codes[max(index - 1, 0) : index + 2]
        sides = {places.angles[code] for code in near if code in ("P", "S", "C", "E")}
        if label.code == "B" and label.side:
            found.append((cell, by_side[label.side]))
        elif label.code == "B" and are_paired and len(sides) == 1:
            found.append((cell, by_side["port" if min(sides) > 180 else "starboard"]))
    return found
