"""`crankwatch report`: the post-voyage review."""

from contextlib import suppress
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


@click.command()
@config_option
@click.option("--engine", "engine_id", metavar="ID", help="Only this engine; otherwise all.")
@from_option
@to_option
@click.option("--voyage", metavar="NAME", help="A voyage of the config, or one that surveys name.")
@click.option(
    "--out",
    required=True,
    metavar="FILE.html",
    type=click.Path(path_type=Path),
    help="Where to write it.",
)
def report(
    config: Config,
    engine_id: str | None,
    start: datetime | None,
    end: datetime | None,
    voyage: str | None,
    out: Path,
) -> None:
    """Write the review of a voyage or period as one HTML file that prints on A4."""
    engine_ids = list(config.engines) if engine_id is None else [config.engine_id(engine_id)]
    # Which also keeps a slip of the hand from overwriting the config or the store.
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"--out {out}: the report is HTML; end the name in .html, and print it from a browser"
        )
    with open_history(config) as history:
        period = period_of(config, history, start, end, voyage)
        made = make_report(config, history, engine_ids, period, utc_now())
    _write(out, made.html)
    terminal = console()
    if not store_path(config.data_dir).exists():
        say(terminal, f"Nothing is stored in {config.data_dir} yet: check data_dir, or import.")
    for review in made.reviews:
        say(terminal, f"{review.id}: {review.verdict.level or 'unknown'}. {review.verdict.summary}")
    say(terminal, f"Wrote {out}")


def _write(path: Path, html: str) -> None:
    """By way of a draft, so that a full disk leaves an earlier report whole."""
    draft = path.with_name(f".{path.name}.part")
    try:
        draft.write_text(html, encoding="utf-8", errors="replace")
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(
            f"--out {path}: cannot be written ({error.strerror}); "
            "name a file in a folder that exists and that you may write to"
        ) from None
