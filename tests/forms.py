"""Deflection sheets, built to order."""

import csv
import io
import re
import zipfile
from pathlib import Path
from statistics import fmean
from xml.sax.saxutils import escape

from openpyxl import Workbook

from crankwatch.config import Config
from crankwatch.sheets import SheetOptions, Unread, read_file
from tests import ships

LABELS = ("B1", "P", "T", "S", "B2")
ANGLES = (210, 270, 0, 90, 150)
# In hundredths of a millimetre: a row for each position, a column for each throw.
VALUES = (
    (0, 0, 0, 0, 0, 0),
    (1, -3, 3, 2, -3.5, 0),
    (1.5, -6, 5, 6, -6, 1),
    (0, -2, 2, 3, -4, 1),
    (-0.5, 1, 0, 0, -1, 0),
)
EXPECTED = {
    (throw, angle): value / 100
    for angle, row in zip(ANGLES, VALUES, strict=True)
    for throw, value in enumerate(row, 1)
}
VERTICALS = [1.75, -6.5, 5, 6, -5.5, 1]
UNIT = ["Readings in 1/100 mm"]


def across(labels=LABELS, heading="{}", corner="Position", values=VALUES):
    header = [corner, *(heading.format(n) for n in range(1, len(values[0]) + 1))]
    return [header, *([label, *row] for label, row in zip(labels, values, strict=True))]


def down(labels=LABELS, heading="{}", corner="Cylinder", values=VALUES):
    return [list(column) for column in zip(*across(labels, heading, corner, values), strict=True)]


def log(labels=LABELS, header=("throw", "position", "value"), values=VALUES):
    readings = [
        [throw, label, value]
        for throw, column in enumerate(zip(*values, strict=True), 1)
        for label, value in zip(labels, column, strict=True)
    ]
    return [list(header), *readings]


def scaled(factor):
    return [[round(value * factor, 9) for value in row] for row in VALUES]


def as_text(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def as_csv(rows, delimiter=","):
    return as_text(rows, delimiter).encode()


def as_xlsx(worksheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in worksheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ship(engine=None, ids=("main",), folder=Path("/nonexistent")):
    """Unless `engine` says otherwise, the config's unit is 0.01mm."""
    settings = (
        ships.SLOW6 | {"gauge": {"unit": "0.01mm"}, "crank_angles_deg": None} | (engine or {})
    )
    tables = {"vessel": "aurora", "engines": dict.fromkeys(ids, settings)}
    return Config.model_validate(tables, context={"folder": folder})


def outcomes(sheet, /, engine=None, name="sheet.csv", others=(), config=None, **flags):
    """`sheet` is rows or bytes. It is read for the ship's first engine."""
    data = sheet if isinstance(sheet, bytes) else as_csv(sheet)
    config = config or ship(engine, ("main", *others))
    return list(read_file(name, data, config, next(iter(config.engines)), SheetOptions(**flags)))


def surveys(sheet, /, engine=None, **flags):
    found = outcomes(sheet, engine, **flags)
    faults = [one.message for one in found if isinstance(one, Unread) and one.is_fault]
    assert not faults, faults
    return [one.survey for one in found if not isinstance(one, Unread)]


def survey(sheet, /, engine=None, **flags):
    (only,) = surveys(sheet, engine, **flags)
    return only


def refusal(sheet, /, engine=None, **flags):
    (only,) = outcomes(sheet, engine, **flags)
    assert isinstance(only, Unread)
    assert only.is_fault
    return only.message


def openings(one):
    return {(r.throw, r.angle_deg): round(r.opening_mm, 9) for r in one.readings}


def remarks(one):
    """Without the one that every undated sheet gets."""
    return [remark for remark in one.remarks if "states no date" not in remark]


def grid(text):
    """Rows that are parted by a new line or \\, and cells by |."""
    return [line.strip().split("|") for line in re.split(r"\n|\\", text)]


def verticals(one):
    """T − B of each throw, in hundredths."""
    at = openings(one)

    def bottom(throw):
        return fmean(v for (n, angle), v in at.items() if n == throw and 150 <= angle <= 210)

    def top(throw):
        return fmean(v for (n, angle), v in at.items() if n == throw and angle in (330, 0, 30))

    return [round(100 * (top(n) - bottom(n)), 6) for n in sorted({n for n, _ in at})]


def asked(sheet, /, engine=None, **flags):
    """The questions that hold a sheet back."""
    found = outcomes(sheet, engine, **flags)
    assert all(isinstance(one, Unread) for one in found)
    return [question for one in found if one.is_fault for question in one.questions]


def as_xls(worksheets):
    # Only the tests of old workbooks need it.
    import xlwt

    book = xlwt.Workbook()
    for title, rows in worksheets.items():
        sheet = book.add_sheet(title)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                if value is not None:
                    sheet.write(r, c, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_ods(worksheets, extra="", styles=None):
    """A cell that starts with < is XML as it stands, and `extra` is more rows of XML."""

    def cell(value):
        if isinstance(value, str) and value.startswith("<"):
            return value
        stored = "" if isinstance(value, str) else f' office:value="{value}"'
        return f"<table:table-cell{stored}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    def table(title, rows):
        lines = (f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        return f'<table:table table:name="{title}">{"".join(lines)}{extra}</table:table>'

    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    tables = "".join(table(*sheet) for sheet in worksheets.items())
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in {"content.xml": body, "styles.xml": styles}.items():
            if xml:
                archive.writestr(name, f"<office:document {spaces}>{xml}</office:document>")
    return file.getvalue()
