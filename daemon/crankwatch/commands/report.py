"""`crankwatch report`: the report of a voyage or period."""

from datetime import datetime
from pathlib import Path

import click

from crankwatch.commands.options import config_option, from_option, to_option
from crankwatch.commands.terminal import console, say
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.report.document import make_report
from crankwatch.report.period import period_of
from crankwatch.store.database import store_path
from crankwatch.store.history import open_history
from crankwatch.times import utc_now
from crankwatch.whole_file import write_whole


def _html_name(_context: click.Context, _option: click.Parameter, path: Path) -> Path:
    # Which also keeps a slip of the hand from overwriting the config or the store.
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"--out {path}: the file is HTML; end the name in .html, and print it from a browser"
        )
    return path


html_out_option = click.option(
    "--out",
    required=True,
    metavar="FILE.html",
    type=click.Path(path_type=Path),
    callback=_html_name,
    help="Where to write it.",
)


@click.command()
@config_option
@click.option("--engine", "engine_id", metavar="ID", help="Only this engine; otherwise all.")
@from_option
@to_option
@click.option("--voyage", metavar="NAME", help="A voyage of the config, or one that surveys name.")
@html_out_option
def report(
    config: Config,
    engine_id: str | None,
    start: datetime | None,
    end: datetime | None,
    voyage: str | None,
    out: Path,
) -> None:
    """Write the report of a voyage or period as one HTML file that prints on A4."""
    engine_ids = list(config.engines) if engine_id is None else [config.engine_id(engine_id)]
    with open_history(config) as history:
        period = period_of(config, history, start, end, voyage)
        made = make_report(config, history, engine_ids, period, utc_now())
    write_html(out, made.html)
    terminal = console()
    if not store_path(config.data_dir).exists():
        say(terminal, f"Nothing is stored in {config.data_dir} yet: check data_dir, or import.")
    for chapter in made.chapters:
        verdict = chapter.summary.verdict
        say(terminal, f"{chapter.id}: {verdict.level or 'unknown'}. {verdict.summary}")
        for action in verdict.actions:
            say(terminal, f"  {action.level}: {action.text}")
        for line in verdict.not_judged:
            say(terminal, f"  Not judged: {line}")
    say(terminal, f"Wrote {out}")


def write_html(path: Path, html: str) -> None:
    try:
        write_whole(path, html.encode(errors="replace"))
    except InputError as error:
        raise InputError(f"--out {error}") from None
