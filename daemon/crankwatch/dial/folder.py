"""One engine's surveys on disk: the draft, those that wait for the broker, and those sent."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from pydantic import TypeAdapter, ValidationError

from crankwatch.dial.draft import Draft
from crankwatch.errors import InputError
from crankwatch.text import read_limited
from crankwatch.times import utc_now
from crankwatch.whole_file import write_whole

_DRAFT = TypeAdapter(Draft)
_MOST_BYTES = 2**20


class Folder:
    def __init__(self, root: Path, vessel: str, engine_id: str) -> None:
        # With the vessel, because a visiting engineer takes one laptop from ship to ship.
        self.path = root / quote(f"{vessel}+{engine_id}", safe="+ ")
        self._draft = self.path / "draft.json"
        self._waiting, self._sent = self.path / "waiting", self.path / "sent"
        self._lock = threading.Lock()
        with self._explained():
            self._waiting.mkdir(parents=True, exist_ok=True)
            self._sent.mkdir(exist_ok=True)

    def draft(self) -> Draft | None:
        if not self._draft.exists():
            return None
        try:
            return _DRAFT.validate_json(read_limited(self._draft, _MOST_BYTES))
        except ValidationError:
            aside = self._draft.with_name(f"damaged-{utc_now():%Y%m%dT%H%M%SZ}.json")
            with self._explained():
                self._draft.rename(aside)
            raise InputError(
                f"{aside}: this unfinished survey is damaged, and was set aside; start again"
            ) from None

    def keep(self, draft: Draft) -> None:
        write_whole(self._draft, _DRAFT.dump_json(draft))

    def post(self, draft: Draft) -> None:
        """Queue the survey as it stands, in place of any earlier state that still waits."""
        if draft.has_readings:
            with self._lock:
                write_whole(self._waiting / f"{draft.id}.json", draft.message())

    def finish(self, draft: Draft) -> None:
        self.post(draft)
        with self._explained():
            self._draft.unlink(missing_ok=True)

    def waiting(self) -> list[Path]:
        """Oldest first."""
        return sorted(self._waiting.glob("[!.]*.json"))

    def mark_sent(self, file: Path, message: bytes) -> None:
        """Unless the survey has grown while `message` was on its way."""
        with self._lock:
            if file.read_bytes() == message:
                file.replace(self._sent / file.name)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot be written ({error.strerror}); name another with --folder"
            ) from None
