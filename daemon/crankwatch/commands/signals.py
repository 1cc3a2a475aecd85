"""`crankwatch signals`: the Modbus signal list, for whoever sets up the alarm system."""

from collections.abc import Iterator

import click

from crankwatch.commands.options import config_file, config_option
from crankwatch.commands.sheet_options import decimal_comma_option
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.modbus.signals import UNKNOWN, Signal, signal_list
from crankwatch.sheets.spreadsheet_text import csv_lines

_HEADINGS = ("address", "bit", "engine", "signal", "type", "scale", "unit", "unknown", "meaning")


@click.command()
@config_option
@decimal_comma_option
def signals(config: Config, decimal_comma: bool) -> None:
    """Print the Modbus signal list as CSV. Addresses count from 0."""
    if config.modbus is None:
        raise InputError(f"{config_file()}: has no [modbus]; add it, with port or serial")
    rows = [row for signal in signal_list(config, config.modbus) for row in _rows(signal)]
    click.echo(b"".join(csv_lines([_HEADINGS, *rows], decimal_comma=decimal_comma)), nl=False)


def _rows(signal: Signal) -> Iterator[tuple[object, ...]]:
    address, engine, unknown = signal.address, signal.engine, UNKNOWN if signal.engine else None
    figures = ("int16", signal.scale, signal.unit, unknown)
    yield (address, None, engine, signal.name, *figures, signal.meaning)
    for number, bit in enumerate(signal.bits):
        yield (address, number, engine, bit.name, "bit", None, None, None, bit.meaning)
