"""One ship from its files, and the order in which ships need attention."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from pydantic import ValidationError

from crankwatch.config import MONITOR, Config
from crankwatch.config.ship import PORTABLE_KEYS
from crankwatch.errors import InputError, explain
from crankwatch.fleet.engines import (
    Concern,
    EngineBrief,
    as_judged_aboard,
    judged_here,
    open_concerns,
)
from crankwatch.fleet.folder import ShipFile, Unread, noting_faults
from crankwatch.fleet.pack import file_stem
from crankwatch.levels import Level, worst
from crankwatch.report.document import make_report
from crankwatch.report.period import Period
from crankwatch.store.history import History
from crankwatch.whole_file import write_whole

_MOST_ENGINES = 32


class Cause(NamedTuple):
    engine_id: str
    concern: Concern


@dataclass(frozen=True, kw_only=True)
class Ship:
    file: ShipFile
    engines: list[EngineBrief]
    own_concerns: list[Concern]
    """About crankwatch itself."""
    notes: list[str]
    """What limits the trust in this picture."""
    report: str | None = None
    """A link to its full report."""

    @property
    def name(self) -> str:
        return self.file.label.vessel

    @property
    def causes(self) -> list[Cause]:
        """Worst first."""
        causes = [Cause(one.id, concern) for one in self.engines for concern in one.concerns]
        causes += [Cause(MONITOR, concern) for concern in self.own_concerns]
        return sorted(causes, key=lambda cause: -cause.concern.level.rank)

    @property
    def level(self) -> Level | None:
        """Normal only where every engine is known to be."""
        levels = [one.level for one in self.engines]
        level = worst([*filter(None, levels), *(one.level for one in self.own_concerns)])
        return level if level.rank or (levels and all(levels)) else None

    @property
    def urgency(self) -> tuple[float, ...]:
        """Higher comes first. Not knowing ranks between a caution and normal."""
        level, concerns = self.level, [cause.concern for cause in self.causes]
        at_level = [concern for concern in concerns if concern.level is level]
        return (
            0.5 if level is None else level.rank,
            any(concern.unseen for concern in at_level),
            len(at_level),
            len(concerns),
            len(self.notes),
        )


def ship_of(
    files: Sequence[ShipFile], now: datetime, reports: Path | None
) -> tuple[Ship | None, list[Unread]]:
    """From the first of `files` that can be read, and those before it that cannot.

    Files are not added up: a survey that was withdrawn must not come back from an old one.
    """
    unread: list[Unread] = []
    for place, file in enumerate(files):
        with noting_faults(file.name, unread), file.open() as history:
            notes = list(_notes(file, files, now))
            config = _config(file, files, notes)
            engines = _engines(config, history, now, own_config=bool(config and file.label.config))
            ship = Ship(
                file=file,
                engines=engines,
                own_concerns=open_concerns(history, MONITOR),
                notes=notes,
            )
            if reports and config:
                # A report that fails must not cost the ship its place on the page.
                with noting_faults(f"The report of {file.name}", unread):
                    ship = replace(ship, report=_write_report(config, history, now, reports))
            return ship, unread + _damaged_copies(file, files[place + 1 :])
    return None, unread


def _damaged_copies(file: ShipFile, others: Sequence[ShipFile]) -> list[Unread]:
    """Older files are left unopened: a folder gathers hundreds, and they decide nothing."""
    unread: list[Unread] = []
    for other in others:
        if other.label.written == file.label.written:
            with noting_faults(other.name, unread), other.open():
                pass
    return unread


def _engines(
    config: Config | None, history: History, now: datetime, *, own_config: bool
) -> list[EngineBrief]:
    known = list(config.engines) if config else []
    # An engine that has left the ship's own config is gone, unless it left an alert behind.
    others = [
        one
        for one in _engines_named(history)
        if one not in known and (not own_config or open_concerns(history, one))
    ]
    if len(known) + len(others) > _MOST_ENGINES:
        raise InputError(f"has over the limit of {_MOST_ENGINES} engines; check the ship's config")
    judged = [judged_here(config, history, one, now) for one in known if config]
    return judged + [as_judged_aboard(history, one, now) for one in others]


def _write_report(config: Config, history: History, now: datetime, folder: Path) -> str:
    """Returns a link to it from beside `folder`. Two ships may have one stem, or one name."""
    mark = config.imo_number or f"{zlib.crc32(config.vessel.encode()):08x}"
    name = f"{file_stem(config)}-{mark}.html"
    made = make_report(config, history, list(config.engines), Period(), now)
    write_whole(folder / name, made.html.encode(errors="replace"))
    return quote(f"{folder.name}/{name}")


def _engines_named(history: History) -> list[str]:
    return sorted({*history.engines(), *(alert.engine for alert in history.alerts())} - {MONITOR})


def _config(file: ShipFile, files: Sequence[ShipFile], notes: list[str]) -> Config | None:
    """The file's own, or else that of the ship's newest file with one."""
    source = next((one for one in (file, *files) if one.label.config), None)
    as_aboard = "Levels are as the ship judged them, and drift is not worked out."
    if source is None or source.label.config is None:
        notes.append(f"This backup holds no config. {as_aboard}")
        return None
    wanted = {key: source.label.config[key] for key in PORTABLE_KEYS & source.label.config.keys()}
    try:
        config = Config.model_validate(wanted)
    except ValidationError as error:
        notes.append(f"The ship's config is not understood ({explain(error)}). {as_aboard}")
        return None
    if source is not file:
        notes.append(f"This backup holds no config, so that of {source.name} is used.")
    return config


def _notes(file: ShipFile, files: Sequence[ShipFile], now: datetime) -> Iterator[str]:
    label, place = file.label, files.index(file)
    if files[0].label.written != label.written:
        yield f"The newer file {files[0].name} could not be read, so this may be out of date."
    for other in files:
        if other.is_from_the_future(now):
            yield f"{other.name} is dated in the future. Check the ship's clock, and this one."
            break
    for other in files[place + 1 :]:
        if other.label.store_created not in (None, label.store_created):
            yield f"The store has changed since {other.name}, which may hold other surveys."
            break
    if file.is_backup and file.path.with_name(f"{file.path.name}-wal").exists():
        yield "This is a copy of a store in use, and may lack its newest part. Ask for a backup."
    if label.surveys_left_out:
        yield f"The file leaves out {label.surveys_left_out} old surveys, to stay small."
