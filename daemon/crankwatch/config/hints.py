"""What to say about an unknown key. A hint must be safe to follow with the value left as it is.

Keys that look alike mean different things (`bore_mm`, `pin_bore_mm`), so one is offered for
another only where every word is the same but for a slip of the pen, and the unit too.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from difflib import SequenceMatcher

_UNITS = {
    "kn_per_mm": "kN/mm",
    "kg_per_m3": "kg/m³",
    "mm_per_knm": "mm/kNm",
    "knm2": "kNm²",
    "mm": "millimetres",
    "m": "metres",
    "kg": "kilograms",
    "mpa": "MPa",
    "bar": "bar",
    "deg": "degrees",
    "rpm": "revolutions a minute",
    "s": "seconds",
    "days": "days",
    "mb": "megabytes",
    "c": "°C",
}
_ANY_UNIT = re.compile(
    r"(?:_(?:[cmu]?m[23]?|in|inch(?:es)?|ft|thou|mils?|hundredths|kgf?|t|tonnes?|tons?|lbs?|k?n|"
    r"k?nm2?|[kmg]?pa|bar|psi|deg|rad|rpm|hz|m?s|min|h|hours|days|weeks|months|[kmg]b|[cfk]|per))*$"
)
_IN_A_FILE = "put the password in a file of its own, and name that file with 'password_file'"
# What manuals call a key's figure: the key that takes it, and how where it needs more than a name.
_OTHER_NAMES = {
    "cylinder_bore": ("bore_mm", None),
    "cylinder_diameter": ("bore_mm", None),
    "cylinder_distance": ("bearing_span_mm", None),
    "cylinder_spacing": ("bearing_span_mm", None),
    "crankpin_diameter": ("pin_diameter_mm", None),
    "vertical_warning": ("warning_mm", None),
    "vertical_alarm": ("alarm_mm", None),
    "serial_number": ("serial", None),
    "imo": ("imo_number", None),
    "ship": ("vessel", None),
    "cylinders": ("throws", "give 'throws', the number of cranks: a V engine has half as many"),
    "crank_radius": ("stroke_mm", "give 'stroke_mm', which is twice the radius, in millimetres"),
    "password": ("password_file", _IN_A_FILE),
}


def cure_for(
    key: str, known: Sequence[str], given: Collection[str], homes: Mapping[str, Sequence[str]]
) -> str:
    """`known` are the keys of its table, and `homes` the tables in which other keys belong."""
    stem, unit = _parts(key)
    other, advice = _OTHER_NAMES.get(stem, (None, None))
    alike = [other] if other in known else [k for k in known if _same_words(stem, _parts(k)[0])]
    if len(alike) != 1 or (meant := alike[0]) is None:
        # Moved out of one throw's, one pair's or a hot engine's table, a limit would hold for all.
        would_spread = "alarm_mm" in known and re.search("warning_|alarm_", key)
        if key in homes and not would_spread:
            return f"it belongs {' or '.join(homes[key])}"
        return f"this table takes {', '.join(known)}"
    twice = " (this table has that key already, so keep only one)" if meant in given else ""
    if advice and meant == other:
        return advice + twice
    if (wanted := _parts(meant)[1]) != unit and wanted in _UNITS:
        return f"use {meant!r}, and give its value in {_UNITS[wanted]}{twice}"
    return f"did you mean {meant!r}?{twice}"


def toml_cure(text: str, fault: str) -> str:
    """For slips that are hard to see. It never repeats the line, which may hold a secret."""
    place, lines = re.search(r"at line (\d+)", fault), text.split("\n")
    line = lines[int(place[1]) - 1] if place else lines[-1]
    if re.match(r"[^=#]*=\s*[-+]?\d+,\d+\s*(#|$)", line):
        return "write thousands with no comma, and decimals with a point, not a comma"
    if re.match(r'[^=#]*=\s*"[^"]*\\', line):
        return "put a Windows path in single quotes"
    if re.search(r"[\u00a0\u202f\u200b“”‘’]", line):
        return "type that line again with plain spaces and quotes; a word processor changed them"
    return "mend that line"


def _parts(key: str) -> tuple[str, str]:
    """Its words, and its unit."""
    plain = re.sub(r"[\s_-]+", "_", key.strip().lower()[:80])
    stem = _ANY_UNIT.sub("", plain, count=1)
    return stem, plain[len(stem) + 1 :]


def _same_words(typed: str, known: str) -> bool:
    if typed.replace("_", "") == known.replace("_", ""):
        return True
    words, wanted = typed.split("_"), known.split("_")
    if len(words) != len(wanted):
        return False
    return sorted(words) == sorted(wanted) or all(map(_is_slip, words, wanted))


def _is_slip(word: str, wanted: str) -> bool:
    return sorted(word) == sorted(wanted) or SequenceMatcher(None, word, wanted).ratio() >= 0.8
