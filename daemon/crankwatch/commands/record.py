"""`crankwatch record`: one survey on one page."""

from pathlib import Path

import click

from crankwatch.commands.options import config_option, engine_option
from crankwatch.commands.report import html_out_option, write_html
from crankwatch.commands.terminal import console, say
from crankwatch.config import Config
from crankwatch.report.record import make_record
from crankwatch.store.history import open_history
from crankwatch.times import utc_now


@click.command()
@click.argument("survey", required=False)
@config_option
@engine_option
@html_out_option
def record(survey: str | None, config: Config, engine_id: str | None, out: Path) -> None:
    """Write one survey on one A4 page, for signing.

    SURVEY is the id of a stored survey. Without it, the newest is taken.
    """
    with open_history(config) as history:
        html = make_record(config, history, config.engine_id(engine_id), survey, utc_now())
    write_html(out, html)
    say(console(), f"Wrote {out}. Open it in a browser and print it.")
