"""How a sheet or a config names an engine: "M/E", "No. 2 generator", "Port main engine"."""

import re
from functools import lru_cache
from typing import NamedTuple

_KINDS = {
    "emergency": r"emerg\w*\.?(?: diesel)?(?: gen\w*| engine| d ?/? ?g)?|edg",
    "compressor": r"(?:main |air |starting )*compressor",
    "thruster": r"(?:bow |stern )?thruster(?: (?:diesel|engine|motor)|(?=\W*\d?$))",
    "pump": r"(?:(?:fire|cargo|dredge) )?pump (?:diesel|engine)",
    "boat": r"(?:life|rescue) ?boat (?:diesel|engine|motor)",
    "main": r"main[ -]?(?:propulsion )?(?:engine|eng|motor|diesel)|m ?[/.] ?e|me"
    r"|propulsion(?: engine)?|main(?= ?(?:no\W*)?\d*\W*$)",
    "auxiliary": r"(?:aux(?:iliary|ilary)?\.?|diesel|ss)[ -]?(?:diesel )?(?:gen(?:erator|set)?|dg)"
    r"(?: engine| set)?|aux(?:iliary|ilary)?\.?(?:[ -]?(?:engine|eng|diesel|motor))?"
    r"(?!\.? ?(?:blower|boiler))"
    r"|harbou?r (?:diesel|set)"
    r"|gen(?:erator|set)?(?: engine| set)?|[adg] ?[/.] ?e|d ?[/.] ?g|ae|dg|ge(?=\W*(?:no\W*)?\d\b)",
    None: r"engine|eng|machine|motor",
}
_SIDES = {
    "port": r"port(?: ?side)?|ps|\(p\)|left",
    "starboard": r"(?:starboard|stbd|stb)(?: ?side)?|sb|\(s\)|right",
    "centre": r"centre|center",
}
_SIDE = "|".join(_SIDES.values())
_NUMBER = (
    r"(?:(?:no|nr|number|n(?=°))\W{0,2}|# ?)?(?<![\d/])(?<!\d[.,:-])"
    r"0?(?:1[0-2]|[1-9])(?![a-z\d]|[.,/:-]\d| cyl)"
)
_MARK = rf"(?:{_NUMBER}(?: no\b| ?#)?|(?<![a-z])(?:{_SIDE})(?![a-z]))"
_KIND = "|".join(f"(?P<{kind or 'any'}>{form})" for kind, form in _KINDS.items())
_NAME = re.compile(
    rf"(?:{_MARK}[ .-]*){{0,2}}(?<![a-z])(?<!\d{{2}})(?:{_KIND})(?![a-z])"
    rf"(?:[ .,(-]*{_MARK}(?! ?:)){{0,2}}"
)
_MARKS_ALONE = re.compile(rf"(?:{_MARK}\W*){{1,2}}")


class EngineName(NamedTuple):
    kind: str | None = None
    number: int | None = None
    side: str | None = None

    def fits(self, other: "EngineName") -> bool:
        return all(a is None or b is None or a == b for a, b in zip(self, other, strict=True))


@lru_cache(maxsize=1024)
def engines_named(folded: str) -> tuple[EngineName, ...]:
    found = (
        _with_marks(next((kind for kind in _KINDS if kind and match[kind]), None), match[0])
        for match in _NAME.finditer(folded)
    )
    return tuple(dict.fromkeys(filter(any, found)))


def without_engines(folded: str) -> str:
    return _NAME.sub(" ", folded)


def engine_value(folded: str) -> EngineName | None:
    """Where an engine's name is expected, a number or a side is one by itself."""
    if _MARKS_ALONE.fullmatch(folded):
        return _with_marks(None, folded)
    named = engines_named(folded)
    return named[0] if len(named) == 1 else None


def _with_marks(kind: str | None, text: str) -> EngineName:
    number = re.search(r"\d+", text)
    sides = (
        side for side, form in _SIDES.items() if re.search(rf"(?<![a-z])({form})(?![a-z])", text)
    )
    return EngineName(kind, int(number[0]) if number else None, next(sides, None))
