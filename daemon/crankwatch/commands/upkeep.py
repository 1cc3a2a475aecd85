"""`crankwatch backup` and `crankwatch rebuild`."""

from pathlib import Path

import click
from rich.console import Console
from rich.progress import track

from crankwatch.commands.options import config_option
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.pipeline.monitor import open_monitor
from crankwatch.pipeline.rebuild import rebuild as rebuild_results
from crankwatch.store.database import back_up, explained, store_path
from crankwatch.times import utc_now


@click.command()
@config_option
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    default=Path(),
    help="A new file, or a folder for a dated one. Default: the current folder.",
)
def backup(config: Config, out: Path) -> None:
    """Copy the store to one checked file, even while the daemon runs."""
    store = existing_store(config)
    if out.is_dir():
        out /= f"crankwatch-{utc_now():%Y%m%dT%H%M%SZ}.db"
    if out.exists():
        raise InputError(f"{out}: exists already; give --out a new name")
    if not out.parent.is_dir():
        raise InputError(f"{out.parent}: is not a folder; create it, or change --out")
    with explained(store):
        back_up(store, out)
    click.echo(out)


@click.command()
@config_option
def rebuild(config: Config) -> None:
    """Work out every result again from the journal, after a change of the config."""
    existing_store(config)
    done = left = 0
    errors = Console(stderr=True)
    with open_monitor(config) as monitor:
        results = rebuild_results(monitor, utc_now())
        hidden = not errors.is_terminal
        for result in track(results, "Rebuilding", console=errors, transient=True, disable=hidden):
            if result.fault is None:
                done += 1
            else:
                left += 1
                click.echo(
                    f"{result.engine} {result.survey!r} is unchanged: {result.fault}", err=True
                )
    click.echo(f"Rebuilt {done} surveys" + (f"; {left} are left as they were." if left else "."))


def existing_store(config: Config) -> Path:
    path = store_path(config.data_dir)
    if not path.exists():
        raise InputError(f"{path}: there is no store yet; check data_dir in the config")
    return path
