"""CSV and TSV files as rows of cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from crankwatch.errors import InputError
from crankwatch.sheets.decoding.cells import Row, make_row
from crankwatch.sheets.vocabulary.units import parse_number
from crankwatch.sheets.vocabulary.words import letters_translated, plain
from crankwatch.text import decode

_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_SAMPLE_LINES = 2000
_NOT_ASCII = re.compile(rb"[a-zA-Z]{0,20}[\x80-\xff][^\n\t;,]{0,200}")
_CODE_PAGES = ("cp1252", "cp1251", "koi8-r", "cp866", "cp1253", "gbk", "cp932", "cp949", "big5")
_FEWEST_BYTES_TO_TELL = 3


def decode_text(data: bytes, encoding: str | None) -> str:
    if encoding is None:
        return decode(data, _code_page(data))
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise InputError(f"unknown --encoding {encoding!r}; name one such as cp1252") from None
    except UnicodeError as error:
        raise InputError(f"is not {encoding} text ({error}); correct --encoding") from None


def _code_page(data: bytes) -> str:
    """For a file that is not Unicode: the one in which most of its text is known words."""
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    runs = {match[0] for match in islice(_NOT_ASCII.finditer(data), _SAMPLE_LINES)}

    def bytes_known(code_page: str) -> int:
        texts = [plain(run.decode(code_page, errors="replace")) for run in runs]
        known = sum(map(letters_translated, texts))
        return known * len("中".encode(code_page, errors="replace"))

    best = max(_CODE_PAGES, key=bytes_known)
    return best if bytes_known(best) >= _FEWEST_BYTES_TO_TELL else _CODE_PAGES[0]


def delimited_rows(text: str) -> list[Row]:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        with_digits = (line[:2000] for line in io.StringIO(text) if _DIGIT.search(line))
        sample = list(islice(with_digits, _SAMPLE_LINES))
        delimiter = max(_DELIMITERS, key=lambda candidate: _numbers_found(sample, candidate))
    try:
        return _rows(_records(io.StringIO(text), delimiter, strict=True))
    except csv.Error:
        # A stray quotation mark in a remark must not swallow the lines below it.
        return _rows(_line_by_line(io.StringIO(text), delimiter))


def _numbers_found(lines: list[str], delimiter: str) -> float:
    """The right delimiter frees the most numbers.

    Decimal commas free some too, so a comma counts nothing on a line that another delimiter splits.
    """
    found = 0
    for line, record in zip(lines, _line_by_line(lines, delimiter), strict=True):
        if len(record) > 1 and not (delimiter == "," and re.search(r"\d\s*[;\t|]\s*\S?\d", line)):
            found += sum(parse_number(plain(text)) is not None for text in record)
    # Where values carry their unit there are no bare numbers to count.
    return found + sum(delimiter in line for line in lines) / (len(lines) + 1)


def _records(lines: Iterable[str], delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _line_by_line(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    for number, line in enumerate(lines, 1):
        try:
            yield next(_records([line.rstrip("\n")], delimiter, strict=False), [])
        except (csv.Error, ValueError) as error:
            raise InputError(f"line {number} is not CSV ({error}); save it as CSV") from None


def _rows(records: Iterable[list[str]]) -> list[Row]:
    rows = (make_row(number, enumerate(record, 1)) for number, record in enumerate(records, 1))
    return [row for row in rows if row]
