"""`crankwatch gauge`: take a survey with a digital dial on a serial port."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click
from rich.console import Console

from crankwatch.commands.options import config_option, engine_option
from crankwatch.commands.terminal import console, say
from crankwatch.config import Config, Engine
from crankwatch.dial.draft import Draft, steps_of
from crankwatch.dial.events import Notice
from crankwatch.dial.folder import Folder
from crankwatch.dial.formats import FORMATS, UNIT_LETTERS, Format
from crankwatch.dial.guide import Dial
from crankwatch.dial.sitting import Sitting
from crankwatch.errors import InputError
from crankwatch.times import utc_now

_UNITS = tuple(UNIT_LETTERS.values())
_CONDITION = ("draught_aft_m", "draught_fore_m", "engine_temperature_c", "running_hours")


@click.command()
@config_option
@engine_option
@click.option("--port", metavar="DEVICE", help="The dial's port, such as /dev/ttyUSB0 or COM3.")
@click.option("--dial", type=click.Choice(list(FORMATS), case_sensitive=False), default="decimal")
@click.option("--baud", type=click.IntRange(300), help="Where it is not the usual one.")
@click.option("--unit", type=click.Choice(_UNITS), help="Of the dial's display.")
@click.option("--channel", metavar="DIGITS", help="U-WAVE transmitter. Default: the first heard.")
@click.option("--continuous", is_flag=True, help="The dial sends all the time; Enter takes one.")
@click.option(
    "--least-gap",
    type=click.FloatRange(0),
    default=1.0,
    help="Seconds within which a second value counts as a double press.",
)
@click.option(
    "--closing-positive/--opening-positive",
    default=None,
    help="Which way of the webs the dial counts as positive. Default: as in the config.",
)
@click.option("--throws", metavar="1,5,3", help="Which to read, in this order. Default: all.")
@click.option("--draught-aft-m", type=float)
@click.option("--draught-fore-m", type=float)
@click.option("--engine-temperature-c", type=float)
@click.option("--running-hours", type=float)
@click.option("--by", "measured_by", metavar="NAME", help="Who takes the readings.")
@click.option("--note")
@click.option("--username", help="The gauge's login at the broker, where it is not that of [mqtt].")
@click.option("--password-file", type=click.Path(path_type=Path))
@click.option("--new", is_flag=True, help="Do not go on with an unfinished survey.")
@click.option("--send", is_flag=True, help="Only send the readings that wait on disk.")
@click.option(
    "--wait", type=click.FloatRange(0), default=30, help="Seconds to wait for the broker."
)
@click.option(
    "--folder",
    type=click.Path(path_type=Path),
    help="Where readings are kept. Default: gauge, in data_dir.",
)
def gauge(config: Config, engine_id: str | None, **flags: Any) -> None:
    """Take a survey with a digital dial, throw by throw, and publish it."""
    engine_id = config.engine_id(engine_id)
    if not (flags["port"] or flags["send"]):
        raise InputError("--port is missing; name the dial's port, such as /dev/ttyUSB0 or COM3")
    if flags["username"]:
        login = {name: flags[name] for name in ("username", "password_file")}
        mqtt = config.mqtt.model_copy(update=login | {"password_env": None})
        config = config.model_copy(update={"mqtt": mqtt})
    folder = Folder(flags["folder"] or config.data_dir / "gauge", config.vessel, engine_id)
    with Sitting(config, engine_id, folder, partial(_show, console())) as sitting:
        if not flags["send"]:
            engine = config.engines[engine_id]
            dial, draft = _dial(engine, flags), _draft(engine, flags)
            # A bad flag must show now, and not at the first reading.
            draft.taking(0.0).assessed(config, engine_id)
            sitting.take_survey(flags["port"], dial, draft, anew=flags["new"])
        elif (unfinished := folder.draft()) is not None:
            folder.post(unfinished)
        sitting.wait_until_sent(flags["wait"])


def _dial(engine: Engine, flags: dict[str, Any]) -> Dial:
    form: Format = FORMATS[flags["dial"]]
    if flags["baud"]:
        form = replace(form, framing=form.framing._replace(baud=flags["baud"]))
    # A config in hundredths speaks of the paper forms: no display counts in those.
    unit = flags["unit"] or (engine.gauge.unit if engine.gauge.unit in _UNITS else None)
    if unit is None and not form.states_unit:
        raise InputError("this dial sends no unit; look at its display, and add --unit mm or in")
    return Dial(form, unit or "mm", flags["channel"], flags["continuous"], flags["least_gap"])


def _draft(engine: Engine, flags: dict[str, Any]) -> Draft:
    def given(*names: str) -> dict[str, Any]:
        return {name: flags[name] for name in names if flags[name] is not None}

    closing = flags["closing_positive"]
    return Draft(
        utc_now().replace(microsecond=0),
        steps_of(engine, _throws(engine, flags["throws"])),
        engine.gauge.closing_positive if closing is None else closing,
        given("measured_by", "note") | {"condition": given(*_CONDITION)},
    )


def _throws(engine: Engine, listed: str | None) -> list[int]:
    known = [str(number) for number in range(1, engine.throws + 1)]
    wanted = known if listed is None else listed.replace(",", " ").split()
    if not wanted or len(set(wanted)) < len(wanted) or not set(wanted) <= set(known):
        raise InputError(f"--throws {listed}: list throws from 1 to {engine.throws}, each once")
    return [int(number) for number in wanted]


def _show(out: Console, notice: Notice) -> None:
    if notice.urgent:
        # The engineer's eyes are on the dial.
        out.bell()
    say(out, notice.text, "bold" if notice.urgent else "")
