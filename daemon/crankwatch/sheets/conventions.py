"""Settles a form's signs, sides and numbering, from its own words, the config and the flags."""

from collections.abc import Sequence

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.sheets.cells import Row, row_number
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.signs import signs_stated
from crankwatch.sheets.statements import Convention, statements_in, table_marks
from crankwatch.sheets.table import Table

_FLAGS = {
    "position_of": "--position-of crankpin or --position-of gauge",
    "closing_positive": "--closing-positive or --opening-positive",
    "numbered_from": "--numbered-from free-end or --numbered-from drive-end",
    "first_side": "--first-side port or --first-side starboard",
}
_SUBJECTS = {
    "position_of": "whose positions are named",
    "closing_positive": "the gauge's sign",
    "numbered_from": "the throws' numbering",
    "first_side": "the sides",
}
_MEANINGS = {
    "gauge": "the positions are the gauge's, opposite the crankpin",
    True: "closing webs count as positive",
    "free-end": "the sheet numbers its throws from the free end, so they are renumbered",
    "drive-end": "the sheet numbers its throws from the drive end, so they are renumbered",
    "starboard": "the first side is starboard",
}


def conventions_stated(
    rows: Sequence[Row], table: Table, scheme: str, throws: int
) -> list[Convention]:
    """The first statement of each kind in these rows."""
    found: dict[object, Convention] = {}
    throw_rows = {cell.row for cell in table.throws.values()} - {row_number(table.header)}
    for row in rows:
        # Beside one throw's readings, "closing, positive" may tell of that throw alone.
        is_general = row_number(row) not in throw_rows
        for said in (
            *(sign if is_general else sign._replace(is_plain=False) for sign in signs_stated(row)),
            *statements_in(row, scheme, throws),
            *table_marks(row, table, throws),
        ):
            found.setdefault((said.setting, said.value, said.is_plain), said)
    return list(found.values())


def settle_conventions(
    stated: Sequence[Convention], engine: Engine, options: SheetOptions
) -> tuple[dict[str, str | bool], list[str]]:
    """The payload's `gauge` overrides, and remarks. A flag goes before the sheet's word."""
    overrides: dict[str, str | bool] = {}
    remarks = []
    for setting in _FLAGS:
        if (flag := getattr(options, setting)) is not None:
            overrides[setting] = flag
            continue
        said = _departure(setting, [one for one in stated if one.setting == setting], engine)
        if said and said.value is not None:
            overrides[setting] = said.value
            remarks.append(f"By {said.cell.quoted}, {_MEANINGS[said.value]}.")
    return overrides, remarks


def _departure(setting: str, said: Sequence[Convention], engine: Engine) -> Convention | None:
    """The plain statement that departs from the config, if there is one."""
    settings, cure = engine if setting == "numbered_from" else engine.gauge, _FLAGS[setting]
    statements = (one for one in said if one.is_plain)
    plain, other = next(statements, None), next(statements, None)
    if plain and other:
        raise InputError(
            f"{plain.cell.quoted} and {other.cell.quoted} contradict each other; add {cure}"
        )
    configured = getattr(settings, setting)
    value = plain.value if plain else configured
    for doubt in said:
        # A plain statement elsewhere explains a label such as "Sign convention".
        if doubt.value != value and not (plain and doubt.value is None):
            raise InputError(
                f"{doubt.cell.quoted} speaks of {_SUBJECTS[setting]}, but not plainly enough "
                f"to be followed; add {cure}"
            )
    if plain is None or value == configured:
        return None
    # The config's numbering is how results are shown, which a sheet cannot contradict.
    if settings is engine.gauge and setting in settings.model_fields_set:
        raise InputError(
            f"{plain.cell.quoted} contradicts gauge.{setting} in the config; add {cure}"
        )
    return plain
