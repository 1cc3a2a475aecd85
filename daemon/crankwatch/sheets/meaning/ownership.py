"""Which engine, and which ship, a form says that it belongs to."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from crankwatch.config import Config
from crankwatch.sheets.decoding.cells import Cell, is_value, means_not_read
from crankwatch.sheets.meaning.phrases import NEXT_LABEL, Phrase
from crankwatch.sheets.vocabulary.dates import holds_date
from crankwatch.sheets.vocabulary.engines import (
    EngineName,
    engine_value,
    engines_named,
    without_engines,
)
from crankwatch.sheets.vocabulary.words import fold, holds_only, kinds_of, mentions, words

_FIELD = re.compile(
    r"^(?:(?P<sure>engine|eng\.?|motor|machine(?:ry)?|equipment)"
    r"|engine type|plant|asset|unit|object)"
    r"(?: id| name| no\.?| number)?(?: ?[:=|])+ ?(?P<name>[^|]+)"
)
_NO_ENGINES_LABEL = re.compile(r"remark|note|comment|place|port\W*$|.* side\W*$")
# An assistant engineer is an A/E too.
_NO_TITLE = re.compile(r"\b(first|\d(st|nd|rd|th)?) ?a/e|a/e ?(:|$)|main ?(and|&|/|or) ?aux")
_REMARK = re.compile(r"^\W*(remark|note|/)|\b(end|side|room|log|and)\b|&")
_IN_SERVICE = re.compile(
    r"\b(running(?! h)|stopped|load|power\w*|suppl\w+|stand ?by|service|use)\b"
)
_PREFIX = r"(?:m ?[./]? ?[vts]|s/s|lpg/c|lng/c)\b\.?"
_SHIP = re.compile(
    r"(?:(?<![\w/] )\b(?:name (?:of )?(?:the )?)?(?:vessel|ship)(?:'?s)?(?: name)?(?: ?[:=|])+"
    rf"|^{_PREFIX}(?: ?[:|])*|(?<![\d.] )\bm[./]?v\b\.?|(?<=, )m[./]?t\b\.?(?= [a-z\"]))"
    r" ?(?P<name>[^|]+)"
)
_ABOARD = re.compile(
    r"\b(?:(?:taken|measured) (?:on ?board|aboard)|from (?:our |the )?sister(?: ship| vessel)?)"
    r"(?: ?[:|])* (?!(?:by|at|on|in|with|during|after|before|the)\b)(?P<name>[a-z][^|]*)"
)
_AFTER_A_SHIPS_NAME = re.compile(
    r" - |[,;(]| \w+ ?:|\d{2,}[./-]\d"
    r"|\b(imo|crank\w*|deflection|main engine|[ma]/e|aux\w*|voy\w*)\b"
)
_IMO = re.compile(r"\bimo\b\D{0,12}(\d{7})\b")


class Claim(NamedTuple):
    text: str
    cell: Cell
    name: EngineName | None
    engines: frozenset[str] | None
    """Those of the config that it may mean. None where it is not understood."""

    def excludes(self, engine: str) -> bool:
        return self.engines is not None and engine not in self.engines


def claims_in(phrases: Sequence[Phrase], config: Config, *, in_foot: bool = False) -> list[Claim]:
    """By an "Engine" field; or by a title, but not by a remark or a signature."""
    found: dict[Cell, Claim] = {}
    values = {cell for phrase in phrases if _is_other_field(phrase) for cell in phrase.cells[1:2]}
    for phrase in phrases:
        match, first = phrase.search(_FIELD), phrase.cells[0]
        if match and (match["sure"] or _is_only_a_name(match["name"].strip())):
            cell, name = phrase.cell_at(match.start("name")), match["name"].strip()
            if not means_not_read(cell) and (name == "port" or not NEXT_LABEL.fullmatch(name)):
                found[cell] = claim(name, cell, config)
        elif (
            first not in values
            and (title := _as_title(phrase, config))
            and (not in_foot or _is_only_a_name(phrase.text))
        ):
            found.setdefault(first, title)
    return list(found.values())


def mentions_in(phrases: Sequence[Phrase], config: Config) -> list[Claim]:
    """Engines in any text, but for one that was in service. "DG-1" may be a dial gauge, too."""
    cells = dict.fromkeys(phrase.cells[0] for phrase in phrases if not _may_be_a_rank(phrase))
    gauges = {c for p in phrases if mentions(p.cells[0].folded, "gauge") for c in p.cells[:2]}
    return [
        claim(cell.folded, cell, config)
        for cell in cells
        if cell not in gauges
        if len(engines_named(cell.folded)) == 1 and not _IN_SERVICE.search(cell.folded)
    ]


def claim(text: str, cell: Cell, config: Config) -> Claim:
    name = engine_value(text)
    if (exact := _ids_in(text, config)) or name is None:
        return Claim(text, cell, name, exact or None)
    names = {key: _name_of(key, engine.cycle) for key, engine in config.engines.items()}
    # An id of a side alone, such as "port", is a main engine's unless the sheet gives that side.
    is_other_kind = name.kind not in (None, "main") and not name.side
    fitting = {
        key
        for key, own in names.items()
        if own.fits(name) and not (is_other_kind and own.side and not own.kind)
    }
    # "Generator 2" is aux2 before it is an engine whose id has no number.
    closest = {key for key in fitting if any(name[1:]) and names[key][1:] == name[1:]}
    return Claim(text, cell, name, frozenset(closest or fitting))


def claim_of_name(name: str, config: Config) -> list[Claim]:
    """By a worksheet's or a file's name."""
    cell = Cell(0, 0, name, fold(name), "the name")
    title = _as_title(Phrase((cell,), cell.folded), config)
    side = engine_value(cell.folded)
    if side and side.side and any(_name_of(key, None).side for key in config.engines):
        title = title or claim(cell.folded, cell, config)
    return [title] if title else []


def other_ship(phrases: Sequence[Phrase], config: Config) -> list[str]:
    """A warning, if the form names a ship and that is not this one."""
    ours = config.vessel
    for phrase in phrases:
        if (match := phrase.search(_IMO)) and config.imo_number not in (None, match[1]):
            ours, cell = f"IMO {config.imo_number}", phrase.cell_at(match.start(1))
        elif (match := phrase.search(_SHIP) or phrase.search(_ABOARD)) and _is_other_ship(
            match["name"].strip(), ours
        ):
            cell = phrase.cell_at(match.start("name"))
        else:
            continue
        theirs = f"The sheet says {cell.text[:80]!r} in {cell.name}"
        return [
            f"ANOTHER SHIP? {theirs}, but this ship is {ours}. Check that it is the right sheet."
        ]
    return []


def _is_other_ship(name: str, ours: str) -> bool:
    def key(text: str) -> str:
        bare = _AFTER_A_SHIPS_NAME.split(re.sub(rf"^\W*{_PREFIX}", "", text), maxsplit=1)[0]
        return re.sub(r"\W", "", bare)

    return not NEXT_LABEL.fullmatch(name) and key(name) not in ("", "na", key(fold(ours)))


@lru_cache(maxsize=256)
def _name_of(engine_id: str, cycle: str | None) -> EngineName:
    spaced = " ".join(_parts(engine_id))
    number = re.search(r"\b\d\d?\b", spaced)
    name = engine_value(spaced) or EngineName(number=int(number[0]) if number else None)
    is_main = spaced.startswith("main") or (name.kind is None and cycle == "two-stroke")
    return name._replace(kind="main") if is_main else name


def _ids_in(text: str, config: Config) -> frozenset[str]:
    """The id that the text is, however it is spaced, alone or before a date."""
    spellings = {key: r"\W*".join(map(re.escape, _parts(key))) for key in config.engines}
    found = {
        key: re.fullmatch(rf"\W*{one}(?:\W+(\d.*))?\W*", text) for key, one in spellings.items()
    }
    return frozenset(key for key, m in found.items() if m and (m[1] is None or holds_date(m[1])))


def _parts(engine_id: str) -> list[str]:
    return re.findall(r"[^\W\d]+|\d+", fold(engine_id)) or [engine_id]


def _is_only_a_name(text: str) -> bool:
    return bool(engines_named(text)) and not re.search(r"\w", without_engines(text))


def _may_be_a_rank(phrase: Phrase) -> bool:
    text = phrase.cells[0].folded
    return bool(_NO_TITLE.search(text)) or ("a/e" in text and not re.search(r"\d", text))


def _is_other_field(phrase: Phrase) -> bool:
    label = phrase.cells[0].folded
    is_other = mentions(label, "person", "subject") or _NO_ENGINES_LABEL.match(label)
    return len(label) < 30 and bool(is_other) and not re.search(r"\d|:.", label)


def _as_title(phrase: Phrase, config: Config) -> Claim | None:
    cell, *beside = phrase.cells
    text = cell.folded
    # "A/E No." may have its number in the next cell, and "M/E" its side.
    if beside and engine_value(beside[0].folded) and engines_named(f"{text} 1"):
        wants_number = re.search(r"(no\.?|#|number) ?:?$", text)
        if wants_number or (len(beside) == 1 and not is_value(beside[0])):
            text, beside = f"{text.rstrip(' :')} {beside[0].folded}", []
    named, rest = engines_named(text), without_engines(text)
    is_of_deflection = mentions(text, "deflection")
    if not named:
        # "Port" with something beside it is a harbour.
        own = (word for word in text.split() if "title" not in kinds_of(word.strip(":,-")))
        ids = _ids_in(" ".join(own) if is_of_deflection else text, config)
        return Claim(text, cell, None, ids) if ids and (is_of_deflection or not beside) else None
    other_words = [w for w in words(rest) if kinds_of(w) and not holds_only(w, "title", "person")]
    is_telling = mentions(rest, "event", "subject", "place", "numbering")
    is_remark = is_telling or len(other_words) > 1 or _REMARK.search(rest)
    is_title = not _NO_TITLE.search(text) and (is_of_deflection or not is_remark)
    return claim(text, cell, config) if len(named) == 1 and is_title else None
