"""What a spreadsheet shows for a stored value, and for a page header."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from functools import lru_cache
from warnings import catch_warnings

from crankwatch.errors import InputError

# Colours and conditions, padding, and the letters of "General" and of an exponent.
_NOT_SHOWN = re.compile(r"\[[^\]]*\]|[_*].|general|(?<=[0#.])e[+-]", re.IGNORECASE)
_PIECE = re.compile(r'"([^"]*)"|\\(.)|([0#?@][0#?.,]*)|(.)', re.DOTALL)
_HEADER_CODE = re.compile(r'&(?:"[^"]*"|\d+|K[0-9A-Fa-f+-]{6}|[A-Z])')


def shown(value: object, number_format: str = "") -> str:
    """A number keeps all its digits, and takes the words and the sign that its format adds."""
    if isinstance(value, timedelta):
        hours, minutes = divmod(round(value.total_seconds() / 60), 60)
        return f"{hours}:{minutes:02}"
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    # Rounding hides the binary residue of the workbook's own arithmetic.
    figure = f"{round(value, 12):.12g}"
    before, after, turns_sign = _additions(number_format, is_negative=value < 0)
    if turns_sign and value:
        return f"{figure}, which its format shows with the other sign"
    return f"{before} {figure} {after}".strip()


@lru_cache(maxsize=256)
def _additions(number_format: str, *, is_negative: bool) -> tuple[str, str, bool]:
    """The text before the digits and after them, and whether the sign is shown turned."""
    sections = _NOT_SHOWN.sub(lambda m: "0" * (m[0].lower() == "general"), number_format).split(";")
    has_own_section = is_negative and len(sections) > 1
    around, side = ["", ""], 0
    for quoted, escaped, digits, other in _PIECE.findall(sections[has_own_section]):
        side = side or bool(digits)
        around[side] += quoted or escaped or other
    is_conditional = re.search(r"\[[<>=]", number_format)
    turns_sign = around[0].strip().endswith("+" if has_own_section else ("-", "−"))
    before, after = (text.strip(" +-−±()") if re.search(r"[\w°]", text) else "" for text in around)
    return (
        before,
        after or around[1].strip() * ('"' in around[1]),
        turns_sign and not is_conditional,
    )


def header_text(coded: str) -> str:
    """Without the codes for fonts, page numbers and the day of printing."""
    return _HEADER_CODE.sub(lambda code: "\n" * (code[0] in ("&L", "&C", "&R")), coded)


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """The libraries raise nearly any exception on a damaged file, and warn of what they drop."""
    try:
        with catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"is not a readable {kind} workbook ({str(error)[:80]!r}); "
            "open it in a spreadsheet and save it as XLSX or CSV, with no password"
        ) from None
