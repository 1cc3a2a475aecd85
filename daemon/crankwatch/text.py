"""Decoding files however they were saved."""

import codecs
import re
from pathlib import Path

from crankwatch.errors import InputError

# UTF-32 comes first because its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_ASCII, _STRAY = re.compile(r"[^\x00-\x7f]"), re.compile(r"[\udc80-\udcff]")


def decode(data: bytes, code_page: str = "cp1252") -> str:
    """Text from UTF-8, UTF-16 or UTF-32, and otherwise from a Windows code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace").lstrip("\ufeff")
    head = data[:512]
    even_zeros, odd_zeros = head[0::2].count(0), head[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(head) / 4:
        return data.decode("utf-16-be" if even_zeros > odd_zeros else "utf-16-le", errors="replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
    # UTF-8 with a word pasted in from Windows. Other code pages can look like UTF-8 by chance.
    if code_page == "cp1252" and len(_NOT_ASCII.findall(text)) >= 2 * len(_STRAY.findall(text)):
        return _STRAY.sub(lambda stray: _as_cp1252(stray[0]), text)
    return data.decode(code_page, errors="replace")


def _as_cp1252(stray: str) -> str:
    return stray.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def read_limited(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    if len(data) > most_bytes:
        raise InputError(
            f"{path}: is larger than the limit of {most_bytes / 2**20:g} MiB; "
            "check that it is the right file, or split it"
        )
    return data
