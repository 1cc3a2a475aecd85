"""Tells a file's format from its first bytes, and holds it to that format's size limit."""

import io
import zipfile

from crankwatch.errors import InputError
from crankwatch.sheets.decoding import ods
from crankwatch.sheets.decoding.cells import Worksheet
from crankwatch.sheets.decoding.shown import damage_reported

MOST_BYTES = 32 * 2**20
"""Of an XLSX or ODS workbook, packed or unpacked."""
MOST_TEXT_BYTES = 8 * 2**20
"""Also of an XLS workbook, which stores a cell in as few bytes as text does."""

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
}


def workbook_in(data: bytes) -> list[Worksheet] | None:
    """None for a text file."""
    most_bytes = MOST_BYTES if data.startswith(_ZIP) else MOST_TEXT_BYTES
    if len(data) > most_bytes:
        raise InputError(
            f"is larger than the size limit of {most_bytes / 2**20:g} MiB; "
            "check that it is the right file, or split it"
        )
    for mark, kind in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"is {kind}; save the readings as XLSX or CSV")
    # The libraries are imported late because they are heavy, and the daemon seldom needs them.
    if data.startswith(_XLS):
        from crankwatch.sheets.decoding import xls

        return xls.worksheets(data)
    if not data.startswith(_ZIP):
        return None
    with damage_reported("XLSX or ODS"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never unpacks more than an entry declares, so this sum can be trusted.
    if (unpacked := sum(entry.file_size for entry in archive.infolist())) > MOST_BYTES:
        raise InputError(
            f"unpacks to {unpacked / 2**20:.1f} MiB, over the size limit of "
            f"{MOST_BYTES / 2**20:g} MiB; split the workbook, or take out its pictures"
        )
    if "content.xml" in archive.namelist():
        return ods.worksheets(archive)
    from crankwatch.sheets.decoding import xlsx

    return xlsx.worksheets(data)
