"""A blank form that states its own unit, signs and numbering, so that it reads back anywhere."""

import io
import re
from itertools import chain
from typing import NamedTuple

from crankwatch.config import Config
from crankwatch.intake.positions import five_labels, label_angles
from crankwatch.sheets.spreadsheet_text import csv_lines
from crankwatch.sheets.vocabulary.units import UNIT_WORDS

_PLACES = {
    210: "near bottom on the port side",
    270: "port",
    0: "top",
    90: "starboard",
    150: "near bottom on the starboard side",
}
_FIELDS = (
    "Date (YYYY-MM-DD)",
    "Time (UTC)",
    "Draught fore (m)",
    "Draught aft (m)",
    "Engine temperature (°C)",
    "Running hours",
    "Place",
    "Measured by",
    "Remarks",
)
_BEARINGS_TITLE = "Main bearing measurements (fill in any that were taken)"
_BEARINGS_CORNER = "Main bearing"
_MEASURES = (
    "Top clearance (mm)",
    "Bottom clearance (mm)",
    "Bridge gauge (mm)",
    "Jack-up load (kN)",
)


class BlankForm(NamedTuple):
    title: list[list[str]]
    fields: list[str]
    instructions: list[str]
    corner: str
    throws: range
    labels: list[str]
    legend: list[str]


def blank_form(config: Config, engine_id: str, unit: str | None = None) -> BlankForm:
    """Without a unit here or in the config, the form is in hundredths as most are."""
    engine = config.engines[engine_id]
    gauge = engine.gauge
    scheme = gauge.positions or "port-starboard"
    angles, labels = label_angles(scheme, gauge.first_side), five_labels(scheme)
    return BlankForm(
        title=[["Crankshaft deflection"], ["Vessel", config.vessel], ["Engine", engine_id]],
        fields=list(_FIELDS),
        instructions=[
            f"Readings in {UNIT_WORDS[unit or gauge.unit or '0.01mm']}",
            f"{'Closing' if gauge.closing_positive else 'Opening'} of the webs is positive",
            f"Throws and bearings are numbered from the {engine.numbered_from.replace('-', ' ')}",
        ],
        corner=f"{gauge.position_of.capitalize()} position",
        throws=range(1, engine.throws + 1),
        labels=labels,
        legend=[
            *(f"Position {label} is {_PLACES[round(angles[label])]}" for label in labels),
            "Leave a cell empty if it was not read",
        ],
    )


def form_as_csv(form: BlankForm, *, decimal_comma: bool = False) -> bytes:
    width = len(form.throws) + 2
    padded = (row + [""] * (width - len(row)) for row in _rows(form))
    return b"".join(csv_lines(padded, decimal_comma=decimal_comma))


def form_as_xlsx(form: BlankForm) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Border, Font, Side
    from openpyxl.worksheet.properties import PageSetupProperties

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Deflection"
    line = Side(style="thin")
    rows = _rows(form)
    heights = {form.corner: len(form.labels), _BEARINGS_CORNER: len(_MEASURES)}
    headers = {n: heights[row[0]] for n, row in enumerate(rows, 1) if row and row[0] in heights}
    for number, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            cell = sheet.cell(number, column, re.sub(r"[\x00-\x1f]", " ", text))
            # Otherwise a name that starts with = would become a formula.
            cell.data_type = "s"
            cell.font = Font(bold=number == 1 or number in headers)
        if row and row[0] in form.fields:
            sheet.cell(number, 2).border = Border(bottom=line)
    for top, height in headers.items():
        for boxed in chain(*sheet.iter_rows(top, top + height, 1, len(rows[top - 1]))):
            boxed.border = Border(left=line, right=line, top=line, bottom=line)
            boxed.alignment = Alignment(horizontal="center")
    sheet.column_dimensions["A"].width = 26
    sheet.column_dimensions["B"].width = 12
    sheet.page_setup.orientation = "portrait"
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _rows(form: BlankForm) -> list[list[str]]:
    return [
        *form.title,
        *([field] for field in form.fields),
        [],
        *([line] for line in form.instructions),
        [],
        [form.corner, *(f"Cyl. {throw}" for throw in form.throws)],
        *([label] for label in form.labels),
        [],
        *([line] for line in form.legend),
        [],
        [_BEARINGS_TITLE],
        [_BEARINGS_CORNER, *(f"No. {bearing}" for bearing in range(1, len(form.throws) + 2))],
        *([measure] for measure in _MEASURES),
    ]
