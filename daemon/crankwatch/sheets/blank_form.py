"""A blank form that states its own unit, signs and numbering, so that it reads back anywhere."""

import io
import re
from typing import NamedTuple

from crankwatch.config import Config
from crankwatch.intake.positions import five_labels, label_angles
from crankwatch.sheets.spreadsheet_text import csv_lines

_UNIT_NAMES = {"mm": "mm", "0.01mm": "1/100 mm", "um": "microns", "in": "inches", "thou": "thou"}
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
    "Remarks",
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
            f"Readings in {_UNIT_NAMES[unit or gauge.unit or '0.01mm']}",
            f"{'Closing' if gauge.closing_positive else 'Opening'} of the webs is positive",
            f"Throws are numbered from the {engine.numbered_from.replace('-', ' ')}",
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
    width = len(form.throws) + 1
    padded = (row + [""] * (width - len(row)) for row in _rows(form))
    return b"".join(csv_lines(padded, decimal_comma=decimal_comma))


def form_as_xlsx(form: BlankForm) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Border, Font, Side

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Deflection"
    line = Side(style="thin")
    rows = _rows(form)
    header = next(n for n, row in enumerate(rows, 1) if row[:1] == [form.corner])
    for number, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            cell = sheet.cell(number, column, re.sub(r"[\x00-\x1f]", " ", text))
            # Otherwise a name that starts with = would become a formula.
            cell.data_type = "s"
            cell.font = Font(bold=number in (1, header))
        if row and row[0] in form.fields:
            sheet.cell(number, 2).border = Border(bottom=line)
    for cells in sheet.iter_rows(header, header + len(form.labels), 1, len(form.throws) + 1):
        for boxed in cells:
            boxed.border = Border(left=line, right=line, top=line, bottom=line)
            boxed.alignment = Alignment(horizontal="center")
    sheet.column_dimensions["A"].width = 26
    sheet.column_dimensions["B"].width = 12
    sheet.page_setup.orientation = "landscape"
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
    ]
