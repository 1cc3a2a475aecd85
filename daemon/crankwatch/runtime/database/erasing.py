"""Taking points out of the database, and reading our own mark back. Each server has its own way."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import aiohttp

from crankwatch.config.connections import InfluxSettings
from crankwatch.runtime.database import victoria
from crankwatch.runtime.database.lines import MARK, Span
from crankwatch.runtime.database.writing import PATIENT, WRITTEN, Reply, reply_of
from crankwatch.times import from_micros

_NO_SUCH_ROUTE = (404, 405, 501)


class Mark(NamedTuple):
    """What a store has written to the database so far."""

    revision: float
    earliest_s: float


class Eraser:
    """Raises what aiohttp raises, so call it through `Connection.asking`."""

    def __init__(
        self, session: aiohttp.ClientSession, settings: InfluxSettings, vessel: str, folder: Path
    ) -> None:
        self._session, self._settings, self._vessel = session, settings, vessel
        self._victoria = victoria.Victoria(session, settings.url, folder / "victoria-metrics.jsonl")
        self.appends: bool | None = None
        """It is VictoriaMetrics, which keeps both values where InfluxDB keeps the later."""

    async def identify(self) -> Reply:
        self.appends = await self._victoria.answers()
        return await self._victoria.put_back() if self.appends else Reply(WRITTEN)

    async def erase(self, spans: Sequence[Span]) -> Reply:
        if self.appends:
            return await self._victoria.erase(self._vessel, spans)
        reply = await self._erase_2(spans) if self._settings.bucket else None
        if reply is None or reply.status in _NO_SUCH_ROUTE:
            reply, _ = await self._query(";".join(map(self._statement, spans)), PATIENT)
        return reply

    async def mark(self, store: str) -> Mark | None:
        """None too where we may not read."""
        if self.appends:
            revisions = await self._victoria.values(f"{MARK}_revision", self._vessel, store)
            earliest = await self._victoria.values(f"{MARK}_earliest_s", self._vessel, store)
            return Mark(max(revisions), min(earliest)) if revisions and earliest else None
        _, results = await self._query(
            f"SELECT max(revision), min(earliest_s) FROM {MARK} "
            f"WHERE vessel = {_quoted(self._vessel)} AND store = '{store}'",
            self._session.timeout,
        )
        try:
            return Mark(*map(float, results[0]["series"][0]["values"][0][1:]))
        except (LookupError, TypeError, ValueError):
            return None

    def _statement(self, span: Span) -> str:
        engine = f"AND engine = {_quoted(span.engine)} " if span.engine else ""
        return (
            f"DELETE FROM {', '.join(span.measurements)} WHERE vessel = {_quoted(self._vessel)} "
            f"{engine}AND time >= {span.start * 1000} AND time <= {span.end * 1000 + 999}"
        )

    async def _query(self, text: str, limit: aiohttp.ClientTimeout) -> tuple[Reply, list[Any]]:
        settings = self._settings
        # InfluxDB 1.8 calls database/policy a bucket.
        form = {"db": settings.database or (settings.bucket or "").partition("/")[0], "q": text}
        url = f"{settings.url}/query"
        async with self._session.post(
            url, data=form, timeout=limit, allow_redirects=False
        ) as response:
            if response.status != 200:
                return await reply_of(response), []
            try:
                results = (await response.json(content_type=None))["results"]
            except (LookupError, TypeError, ValueError):
                return Reply(400, "the answer is not InfluxDB's"), []
        errors = [e for r in results if (e := r.get("error")) and "database not found" not in e]
        return Reply(400, errors[0]) if errors else Reply(WRITTEN), results

    async def _erase_2(self, spans: Sequence[Span]) -> Reply:
        settings, reply = self._settings, Reply(WRITTEN)
        for span, measurement in ((s, one) for s in spans for one in s.measurements):
            tags = {"_measurement": measurement, "vessel": self._vessel, "engine": span.engine}
            terms = [f"{k}={json.dumps(v, ensure_ascii=False)}" for k, v in tags.items() if v]
            async with self._session.post(
                f"{settings.url}/api/v2/delete",
                params={"org": settings.org or "-", "bucket": settings.bucket or ""},
                json={
                    "start": from_micros(span.start).isoformat(),
                    "stop": from_micros(span.end + 1).isoformat(),
                    "predicate": " AND ".join(terms),
                },
                timeout=PATIENT,
                allow_redirects=False,
            ) as response:
                if (reply := await reply_of(response)).status != WRITTEN:
                    break
        return reply


def _quoted(name: str) -> str:
    return "'" + name.replace("\\", "\\\\").replace("'", "\\'") + "'"
