"""Which engine, and which ship, a table says that it belongs to."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crankwatch.config import Config
from crankwatch.sheets.decoding.cells import Cell, is_value, means_not_read
from crankwatch.sheets.meaning.phrases import Phrase
from crankwatch.sheets.vocabulary.dates import holds_date
from crankwatch.sheets.vocabulary.engines import (
    EngineName,
    engine_value,
    engines_named,
    without_engines,
)
from crankwatch.sheets.vocabulary.words import fold, holds_only, kinds_of, mentions, words

_FIELD = re.compile(
    r"^(?:(?P<sure>engine|eng\.?|motor|machine(?:ry)?|equipment)|plant|asset|unit|object|component|subject)"
    r"(?: id| name| no\.?| number)?(?: ?[:=|])+ ?(?P<name>[^|]+)"
)
_SHIP_PREFIX = r"(?:m ?[./]? ?[vts]|s/s|lpg/c|lng/c)\b\.?"
_SHIP = re.compile(
    rf"(?:^|(?<=  ))(?:(?:name of (?:the )?)?(?:vessel|ship)(?:'?s)?(?: name)?(?: ?[:=|])+|{_SHIP_PREFIX}(?: ?[:|])*) ?(?P<name>[^|]+)"
    rf"|\bm[./]?[vt]\b\.? (?P<titled>[^|]+)"
)
_AFTER_A_SHIPS_NAME = re.compile(
    r" - |[,;(]| \w+ ?:|\b(imo|crank\w*|deflection|main engine|m/e|a/e|aux\w*|date|voy\w*|at)\b|\d{2,}[./-]\d"
)
_IMO = re.compile(r"\bimo\b[^\d]{0,12}(\d{7})\b")


class Claim(NamedTuple):
    text: str
    cell: Cell
    name: EngineName | None
    engines: frozenset[str] | None
    """Those of the config that it may mean. None where it is not understood."""


def claims_in(
    phrases: Sequence[Phrase], config: Config, *, fields_only: bool = False
) -> list[Claim]:
    """By an "Engine" field; or by a title, but not by a remark or a signature."""
    fields, titles = [], []
    values = {cell for phrase in phrases if _is_other_field(phrase) for cell in phrase.cells[1:2]}
    for phrase in phrases:
        first = phrase.cells[0]
        if (match := phrase.search(_FIELD)) and (
            match["sure"] or engines_named(match["name"].strip())
        ):
            cell = phrase.cell_at(match.start("name"))
            if not means_not_read(cell) and not match["name"].strip().endswith(":"):
                fields.append(claim(match["name"].strip(), cell, config))
        elif first not in values and not fields_only and (title := _as_title(phrase, config)):
            titles.append(title)
    named = {one.cell for one in fields}
    return fields + [one for one in titles if one.cell not in named]


def claim(text: str, cell: Cell, config: Config) -> Claim:
    name = engine_value(text)
    if exact := [engine for engine in config.engines if _is_id(text, engine)]:
        return Claim(text, cell, name, frozenset(exact))
    if name is None:
        return Claim(text, cell, None, None)
    fitting = {
        engine: own
        for engine, own in _names(config)
        if own.fits(name)
        and not (own.side and not name.side and name.kind not in (None, "main") and not own.kind)
    }
    # "Generator 2" is aux2 before it is an engine whose id has no number.
    closest = {engine for engine, own in fitting.items() if own[1:] == name[1:] and any(name[1:])}
    return Claim(text, cell, name, frozenset(closest or fitting))


def claim_of_name(name: str, config: Config) -> list[Claim]:
    """By a worksheet's or a file's name."""
    cell = Cell(0, 0, name, fold(name), "the name")
    title = _as_title(Phrase((cell,), cell.folded), config) if cell.folded else None
    is_side = (
        (side := engine_value(cell.folded))
        and side.side
        and any(own.side for _, own in _names(config))
    )
    return [title] if title else [claim(cell.folded, cell, config)] if is_side else []


def other_ship(phrases: Sequence[Phrase], config: Config) -> list[str]:
    ours = _ship_key(fold(config.vessel))
    for phrase in phrases:
        match, imo = phrase.search(_SHIP), phrase.search(_IMO)
        if imo and config.imo_number and imo[1] != config.imo_number:
            return [
                f"ANOTHER SHIP? The sheet gives IMO {imo[1]}, but this ship is IMO {config.imo_number}. Check that it is the right sheet."
            ]
        group = match and ("name" if match["name"] else "titled")
        if (
            match
            and group
            and not match[group].strip().endswith(":")
            and not holds_only(match[group], "occasion", "person", "title")
            and match[group].strip() not in ("date", "port", "place", "imo no")
        ):
            cell = phrase.cell_at(match.start(group))
            if (theirs := _ship_key(match[group])) and theirs != ours and not means_not_read(cell):
                return [
                    f"ANOTHER SHIP? {cell.name.capitalize().replace((cell.address or '').lower(), cell.address or '')} says {cell.text[:80]!r}, but this ship is {config.vessel!r}. Check that it is the right sheet."
                ]
    return []


def _ship_key(folded: str) -> str:
    name = _AFTER_A_SHIPS_NAME.split(re.sub(rf"^\W*{_SHIP_PREFIX}", "", folded), maxsplit=1)[0]
    return re.sub(r"\W", "", name)


def _names(config: Config) -> Iterator[tuple[str, EngineName]]:
    for engine_id, engine in config.engines.items():
        spaced = " ".join(re.findall(r"[^\W\d]+|\d+", fold(engine_id)))
        number = re.search(r"\d+", spaced)
        name = engine_value(spaced) or EngineName(
            number=int(number[0]) if number and len(number[0]) < 3 else None
        )
        is_main = spaced.startswith("main") or (name.kind is None and engine.cycle == "two-stroke")
        yield engine_id, name._replace(kind="main") if is_main else name


def _is_id(text: str, engine_id: str) -> bool:
    """However it is spaced, alone or before a date."""
    spelling = r"\W*".join(map(re.escape, re.findall(r"[^\W\d]+|\d+", fold(engine_id))))
    match = re.fullmatch(rf"\W*{spelling}(?:\W+(\d.*))?\W*", text)
    return bool(match and (match[1] is None or holds_date(match[1])))


def _is_other_field(phrase: Phrase) -> bool:
    label = phrase.cells[0].folded
    return len(label) < 30 and (
        mentions(label, "person", "subject")
        or bool(re.match(r"remark|note|comment|place|port\W*$|.* side\W*$", label))
    )


def _as_title(phrase: Phrase, config: Config) -> Claim | None:
    cell, *beside = phrase.cells
    text = cell.folded
    # "A/E No." may have its number in the next cell, and "M/E" its side.
    if (
        beside
        and engines_named(f"{text} 1")
        and (
            re.search(r"(no\.?|#|number) ?:?$", text)
            or (len(beside) == 1 and not is_value(beside[0]))
        )
        and engine_value(beside[0].folded)
    ):
        text, beside = f"{text.rstrip(' :')} {beside[0].folded}", []
    ids = [
        engine
        for engine in config.engines
        if _is_id(text, engine) and not (beside and engine_value(text) == EngineName(side=text))
    ]
    named, rest = engines_named(text), without_engines(text)
    if not named:
        rest = " ".join(word for word in text.split() if "title" not in kinds_of(word.strip(":,-")))
        ids = ids or [
            engine
            for engine in config.engines
            if mentions(text, "deflection") and _is_id(rest, engine)
        ]
        return Claim(text, cell, None, frozenset(ids)) if ids else None
    is_signature = re.search(r"\b(first|\d(st|nd|rd|th)?) ?a/e|a/e ?:", text) or (
        text == "a/e" and beside
    )
    is_remark = (
        mentions(rest, "event", "subject", "place", "numbering", "drive_end", "free_end")
        or re.match(r"\W*(remark|note|end|side)|.*\b(end|side|room|log)\b", rest)
        or re.search(r"\band\b|&|^\W*/", rest)
    )
    if len(named) > 1 or (
        not ids
        and (
            is_signature
            or (is_remark and not mentions(rest, "deflection"))
            or re.search(r"main ?(and|&|/|or) ?aux", text)
        )
    ):
        return None
    if (
        not ids
        and not mentions(rest, "deflection")
        and sum(
            bool(kinds_of(word))
            and "title" not in kinds_of(word)
            and "person" not in kinds_of(word)
            for word in words(rest)
        )
        > 1
    ):
        return None
    return claim(text, cell, config)
