"""The office's folder: whose each file is, and which of a ship's files speaks for it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from crankwatch.alerts.health import CLOCK_TOLERANCE
from crankwatch.errors import InputError, explain
from crankwatch.fleet import backup, pack
from crankwatch.fleet.label import Label
from crankwatch.store.history import History

_PASSED_OVER = (".html", ".htm")
_LEFT_BY_DESKTOPS = ("thumbs.db", "desktop.ini")


class Unread(NamedTuple):
    file: str
    reason: str


@dataclass(frozen=True, slots=True)
class ShipFile:
    path: Path
    name: str
    """Within the folder."""
    label: Label
    is_backup: bool

    def open(self) -> AbstractContextManager[History]:
        return (backup.open_backup if self.is_backup else pack.open_pack)(self.path, self.label)

    def is_from_the_future(self, now: datetime) -> bool:
        return self.label.written > now + CLOCK_TOLERANCE


@contextmanager
def noting_faults(name: str, unread: list[Unread]) -> Iterator[None]:
    """A file from outside can be wrong in any way, and must not cost the other ships' page."""
    try:
        yield
    except InputError as error:
        unread.append(Unread(name, str(error)))
    except OSError as error:
        unread.append(Unread(name, f"cannot be read ({error.strerror}); check your rights to it"))
    except Exception as error:
        cause = explain(error) if isinstance(error, ValidationError) else str(error)
        unread.append(Unread(name, f"is damaged ({cause[:120]}); ask the ship to send it again"))


def files_by_ship(folder: Path, now: datetime, unread: list[Unread]) -> list[list[ShipFile]]:
    """Each ship's files, newest first. Those that cannot be placed are added to `unread`."""
    files = []
    for path in sorted(folder.rglob("*")):
        within = path.relative_to(folder)
        hidden = any(part.startswith(".") for part in within.parts)
        if hidden or path.suffix.lower() in _PASSED_OVER or path.name.lower() in _LEFT_BY_DESKTOPS:
            continue
        with noting_faults(within.as_posix(), unread):
            if path.is_file():
                files.append(_ship_file(path, within.as_posix()))
    # A file dated by a wrong clock must not hide every later one.
    files.sort(key=lambda one: (not one.is_from_the_future(now), one.label.written), reverse=True)

    numbers: dict[str, set[str]] = {}
    for file in files:
        if file.label.imo_number:
            numbers.setdefault(file.label.vessel.casefold(), set()).add(file.label.imo_number)
    ships: dict[tuple[str, str], list[ShipFile]] = {}
    for file in files:
        name = file.label.vessel.casefold()
        known = numbers.get(name, set())
        number = file.label.imo_number or (min(known) if len(known) == 1 else None)
        ships.setdefault(("imo", number) if number else ("name", name), []).append(file)
    return list(ships.values())


def _ship_file(path: Path, name: str) -> ShipFile:
    """By its content, since mail programs and people rename files."""
    with path.open("rb") as file:
        start = file.read(len(backup.MAGIC))
    if start.startswith(pack.MAGIC):
        return ShipFile(path, name, pack.read_label(path), is_backup=False)
    if start == backup.MAGIC:
        return ShipFile(path, name, backup.read_label(path), is_backup=True)
    raise InputError("is damaged, or is no ship's file or backup; unzip it, or ask for it again")
