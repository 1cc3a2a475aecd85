"""`crankwatch pack` aboard, and `crankwatch fleet` in the office."""

from pathlib import Path

import click

from crankwatch.commands.options import config_option, exit_if_reached, fail_on_option
from crankwatch.commands.terminal import console, printable, say
from crankwatch.commands.upkeep import existing_store
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.fleet.pack import SUFFIX, make_pack
from crankwatch.fleet.page import fleet_page, read_fleet
from crankwatch.levels import worst
from crankwatch.store.history import open_history
from crankwatch.times import utc_now
from crankwatch.whole_file import write_whole


@click.command()
@config_option
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    default=Path(),
    help=f"A file that ends in {SUFFIX}, or a folder for a dated one. Default: the current folder.",
)
def pack(config: Config, out: Path) -> None:
    """Write the ship's history as one small file, to e-mail to the office."""
    existing_store(config)
    # Which also keeps a slip of the hand from overwriting the config or the store.
    if not out.is_dir() and out.suffix != SUFFIX:
        raise InputError(f"--out {out}: name a folder that exists, or a file that ends in {SUFFIX}")
    with open_history(config) as history:
        made = make_pack(config, history, utc_now())
    path = out / made.name if out.is_dir() else out
    write_whole(path, made.data)
    click.echo(path)


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--out",
    required=True,
    metavar="FILE.html",
    type=click.Path(path_type=Path),
    help="Where to write the page.",
)
@click.option("--reports", is_flag=True, help="Also write each ship's full report beside the page.")
@fail_on_option
def fleet(folder: Path, out: Path, reports: bool, fail_on: str | None) -> None:
    """Make one page for many ships, from a folder of their files and backups."""
    if not folder.is_dir():
        raise InputError(f"{folder}: is not a folder; name the one that holds the ships' files")
    if out.suffix.lower() not in (".html", ".htm") or not out.parent.is_dir():
        raise InputError(f"--out {out}: name a file that ends in .html, in a folder that exists")
    now, terminal = utc_now(), console()
    found = read_fleet(folder, now, _folder_beside(out) if reports else None)
    for one in found.unread:
        click.echo(printable(f"{one.file}: {one.reason}", terminal.encoding), err=True)
    if not (found.ships or found.unread):
        raise InputError(f"{folder}: holds no ship's file; put those from crankwatch pack in it")
    write_whole(out, fleet_page(found, now).encode(errors="replace"))
    if not found.ships:
        raise InputError(f"{folder}: none of its files could be read; ask the ships for new ones")
    for ship in found.ships:
        say(terminal, f"{ship.level or 'unknown':8} {ship.name}")
    say(terminal, f"Wrote {out}")
    exit_if_reached(worst(ship.level for ship in found.ships if ship.level), fail_on)


def _folder_beside(page: Path) -> Path:
    folder = page.with_name(f"{page.stem}-ships")
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made ({error.strerror}); change --out") from None
    return folder
