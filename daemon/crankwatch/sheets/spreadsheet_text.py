"""CSV that a spreadsheet opens as it was meant."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from crankwatch.sheets.vocabulary.dates import MONTHS

_STARTS_A_FORMULA = re.compile(r"[\t\r\n']|\s*[=+\-@＝＋－＠]")
_WORDS_IN_VALUES = {*MONTHS, "e", "t", "z", "am", "pm"}


def csv_lines(rows: Iterable[Sequence[object]], *, decimal_comma: bool = False) -> Iterator[bytes]:
    """UTF-8 with the mark that Excel needs to recognise it. None is an empty cell."""
    line = io.StringIO()
    writer = csv.writer(line, delimiter=";" if decimal_comma else ",")
    encoding = "utf-8-sig"
    for row in rows:
        writer.writerow(_cell(value, "," if decimal_comma else ".") for value in row)
        yield line.getvalue().encode(encoding, errors="replace")
        encoding = "utf-8"
        line.seek(0)
        line.truncate()


def _cell(value: object, decimal_mark: str) -> str:
    if isinstance(value, str):
        return _as_text(value.replace("\0", " "))
    if isinstance(value, float):
        return f"{value:z.9f}".rstrip("0").rstrip(".").replace(".", decimal_mark)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)


def _as_text(text: str) -> str:
    """An apostrophe stops a spreadsheet from making a formula, a number or a date of it."""
    words = set(re.findall(r"[^\W\d_]+", text.lower()))
    is_value = re.search(r"\d", text) and words <= _WORDS_IN_VALUES and not _is_id_or_time(text)
    is_truth = text.strip().lower() in ("true", "false")
    return f"'{text}" if is_value or is_truth or _STARTS_A_FORMULA.match(text) else text


def _is_id_or_time(text: str) -> bool:
    """The ids and times that crankwatch writes, which no spreadsheet converts."""
    return re.fullmatch(r"\d{4}-\d\d-\d\d(T[\d:.]+Z|-[\da-f]{8})", text) is not None
