"""Where the tape goes on a throw, as plain text and as SVG."""

from typing import NamedTuple

_SIDE = """\
        +---+           +---+
        |   |-----------|   |
        |   |{pin:^11}|   |
        |   |-----------|   |
        |   |{gap:^11}|   |
 -------|web|           |web|-------
 journal|   |           |   |journal
 -------|   |           |   |-------
        +---+           +---+{below}"""
_END = """\
         +-------------+
         |  (  pin  )  |
         |     web     |
         | ( journal ) |
         +-------------+
         |<--- here -->|"""
_ACROSS_THE_PIN = """\
        +---+           +---+
        |   |-----------|   |
        |   |  ^        |   |
        |   |  | here   |   |
        |   |  v        |   |
        |   |-----------|   |
        |web|    pin    |web|"""

_SIDE_SVG = (
    '<path d="M70 10h30v120h-30zM160 10h30v120h-30zM100 20h60M100 68q0-8 8-8h44q8 0 8 8'
    'M10 80h60M10 120h60M190 80h60M190 120h60"/>',
    (("pin", 144, 44), ("web", 85, 100), ("journal", 38, 104)),
)
_END_SVG = (
    '<path d="M90 10h80v120h-80z"/><circle cx="130" cy="42" r="24"/>'
    '<circle cx="130" cy="99" r="25"/>',
    (("pin", 130, 46), ("web", 190, 74), ("journal", 130, 103)),
)


class Sketch(NamedTuple):
    text: str
    svg: str
    """Takes its colour from the text around it."""


def _side(pin: str = "pin", gap: str = "", below: str = "") -> str:
    return _SIDE.format(pin=pin, gap=gap, below=below and f"\n        {below}")


def _svg(view: tuple[str, tuple[tuple[str, int, int], ...]], tape: str) -> str:
    outline, labels = view
    words = "".join(f'<text x="{x}" y="{y}">{word}</text>' for word, x, y in labels)
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 260 155" width="260" height="155" '
        'role="img" aria-label="Where to measure"><g fill="none" stroke="currentColor">'
        f'{outline}<path stroke-width="3" d="{tape}"/></g>'
        f'<g fill="currentColor" font-size="12" text-anchor="middle">{words}</g></svg>'
    )


def _level(start: int, end: int, y: int) -> str:
    return f"M{start} {y}H{end}m-7-5l7 5l-7 5M{start} {y}m7-5l-7 5l7 5"


SKETCHES = {
    "pin_diameter_mm": Sketch(
        _ACROSS_THE_PIN, _svg(_SIDE_SVG, "M118 20V60m-5-7l5 7l5-7M118 20m-5 7l5-7l5 7")
    ),
    "pin_length_mm": Sketch(_side(gap="<- here -->"), _svg(_SIDE_SVG, _level(100, 160, 80))),
    "web_thickness_mm": Sketch(_side(below="|<->| here"), _svg(_SIDE_SVG, _level(70, 100, 142))),
    "web_width_mm": Sketch(_END, _svg(_END_SVG, _level(90, 170, 142))),
    "fillet_radius_mm": Sketch(
        _side(gap="^ here     "), _svg(_SIDE_SVG, "M128 88L104 64m0 9v-9h9")
    ),
}
