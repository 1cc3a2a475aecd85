"""`crankwatch template`: a blank form for an engine."""

from pathlib import Path

import click

from crankwatch.commands.options import config_option, engine_option
from crankwatch.commands.sheet_options import decimal_comma_option, unit_option
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.sheets.blank_form import blank_form, form_as_csv, form_as_xlsx


@click.command()
@config_option
@engine_option
@click.option(
    "--out",
    metavar="FILE",
    type=Path,
    help="A new .csv or .xlsx file. Without it, CSV goes to standard output.",
)
@unit_option("Unit of the form. By default the config's, or else 0.01mm.")
@decimal_comma_option
def template(
    config: Config, engine_id: str | None, out: Path | None, unit: str | None, decimal_comma: bool
) -> None:
    """Write a blank form, which `analyse` and `import` read once it is filled in."""
    form = blank_form(config, config.engine_id(engine_id), unit)
    if out is None:
        click.echo(form_as_csv(form, decimal_comma=decimal_comma), nl=False)
    elif out.suffix.lower() == ".csv":
        _write_new(out, form_as_csv(form, decimal_comma=decimal_comma))
    elif out.suffix.lower() == ".xlsx":
        _write_new(out, form_as_xlsx(form))
    else:
        raise InputError(f"{out}: the name does not tell the format; end it in .csv or .xlsx")


def _write_new(path: Path, data: bytes) -> None:
    if path.is_file() and path.stat().st_size and path.read_bytes() != data:
        raise InputError(f"{path}: exists and may hold readings; choose another name for --out")
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}); check --out") from None
    click.echo(f"Wrote {click.format_filename(path)}", err=True)
