"""What digital dials send. A line that is not exactly a reading is never taken for one."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from crankwatch.serial_port import Framing

UNIT_LETTERS = {"M": "mm", "I": "in"}


class Shown(NamedTuple):
    """What the dial's display shows."""

    value: float
    unit: str | None = None
    channel: str | None = None


@dataclass(frozen=True, slots=True)
class Format:
    framing: Framing
    reading: str
    """A pattern with the group `value`, and perhaps `unit` and `channel`."""
    chatter: str = ""
    """A pattern for lines that are in order, but hold no reading."""
    request: bytes | None = None
    """Asks the dial for its value. Such a cable draws its power from DTR high and RTS low."""

    @property
    def states_unit(self) -> bool:
        return "<unit>" in self.reading

    def parse(self, line: bytes) -> Shown | None:
        """None for chatter. Raises `ValueError` for a line that is garbled."""
        text = line.decode("ascii").strip(" \t")
        if not text or re.fullmatch(self.chatter, text):
            return None
        if not (match := re.fullmatch(self.reading, text)):
            raise ValueError(text)
        parts = match.groupdict()
        value = float(parts["value"].replace(",", ".").replace(" ", ""))
        return Shown(value, UNIT_LETTERS.get(parts.get("unit", "")), parts.get("channel"))


# The decimal point is required, because the tail of a broken line is often a whole number.
FORMATS = {
    "u-wave": Format(
        Framing(57600),
        reading=r"DT(?P<channel>\d{5})(?P<value>[+-]\d+\.\d+)(?P<unit>[MI])",
        chatter=r"(ST|TI)\d+",
    ),
    "sylvac": Format(
        Framing(4800, 7, "even", 2),
        reading=r"(?P<value>[+-]? *\d*\.\d+) ?[<=>]?",
        chatter=r"PRI|SY[\w.]+",
        request=b"PRI\r",
    ),
    "decimal": Format(Framing(9600), reading=r"(?P<value>[+-]? *(\d*[.,]\d+|0))"),
}
