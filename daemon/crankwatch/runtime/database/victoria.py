"""VictoriaMetrics deletes only whole series. So we read them, delete them, and put the rest back.

The rest waits in a file meanwhile, so that neither a crash nor a lost link can lose it.
"""

import json
import os
from collections.abc import AsyncIterator, Sequence
from pathlib import Path
from typing import Any

import aiohttp

from crankwatch.runtime.database.lines import Span
from crankwatch.runtime.database.writing import PATIENT, WRITTEN, Reply, reply_of


class Victoria:
    def __init__(self, session: aiohttp.ClientSession, url: str, rest_file: Path) -> None:
        self._session, self._url, self._rest_file = session, url, rest_file

    async def answers(self) -> bool:
        url = f"{self._url}/api/v1/query?query=1"
        async with self._session.get(url, allow_redirects=False) as response:
            if response.status in (502, 503):
                response.raise_for_status()
            return response.status == 200 and b'"resultType"' in await response.content.read(4096)

    async def erase(self, vessel: str, spans: Sequence[Span]) -> Reply:
        if (reply := await self.put_back()).status != WRITTEN:
            return reply
        selectors = sorted({_selector(vessel, span) for span in spans})
        if not await self._save_the_rest(selectors, spans):
            return reply
        deleted = await self._post("api/v1/admin/tsdb/delete_series", _matching(selectors))
        if deleted.status == WRITTEN:
            return await self.put_back()
        if deleted.status is not None and deleted.status < 500:
            self._rest_file.unlink()
        return deleted

    async def put_back(self) -> Reply:
        if not self._rest_file.exists():
            return Reply(WRITTEN)
        with self._rest_file.open("rb") as rest:
            reply = await self._post("api/v1/import", rest)
        if reply.status == WRITTEN:
            await self._flush()
            self._rest_file.unlink()
        return reply

    async def values(self, name: str, vessel: str, store: str) -> list[float]:
        """The least and the greatest of each part of a series."""
        selector = f"{name}{{vessel={_quoted(vessel)},store={_quoted(store)}}}"
        try:
            return [f(s["values"]) async for s in self._export([selector]) for f in (min, max)]
        except aiohttp.ClientResponseError:
            return []

    async def _save_the_rest(self, selectors: list[str], spans: Sequence[Span]) -> bool:
        """Returns whether there is anything to erase."""
        draft, found = self._rest_file.with_suffix(".part"), False
        try:
            with draft.open("w", encoding="utf-8") as file:
                async for series in self._export(selectors):
                    samples = dict(zip(series["timestamps"], series["values"], strict=True))
                    rest = _outside(spans, series["metric"], samples)
                    found |= len(rest) < len(samples)
                    if rest:
                        kept = {"timestamps": list(rest), "values": list(rest.values())}
                        file.write(json.dumps(series | kept) + "\n")
                file.flush()
                os.fsync(file.fileno())
            if found:
                draft.replace(self._rest_file)
        finally:
            draft.unlink(missing_ok=True)
        return found

    async def _export(self, selectors: list[str]) -> AsyncIterator[dict[str, Any]]:
        await self._flush()
        # Without an end it stops at the present, and a wrong clock's points lie beyond.
        form = [*_matching(selectors), ("max_rows_per_line", "2000"), ("end", "9000000000")]
        url = f"{self._url}/api/v1/export"
        async with self._session.post(
            url, data=form, timeout=PATIENT, allow_redirects=False
        ) as response:
            response.raise_for_status()
            async for line in response.content:
                yield json.loads(line)

    async def _flush(self) -> None:
        """What it took in the last second is otherwise neither found nor deleted."""
        await self._post("internal/force_flush", b"")

    async def _post(self, path: str, data: Any) -> Reply:
        url = f"{self._url}/{path}"
        async with self._session.post(
            url, data=data, timeout=PATIENT, allow_redirects=False
        ) as response:
            return await reply_of(response)


def _outside(spans: Sequence[Span], labels: dict[str, str], samples: dict[int, Any]) -> Any:
    for span in spans:
        names = tuple(f"{measurement}_" for measurement in span.measurements)
        if labels["__name__"].startswith(names) and span.engine in (None, labels.get("engine")):
            start, end = span.start // 1000, span.end // 1000
            samples = {ms: value for ms, value in samples.items() if not start <= ms <= end}
    return samples


def _selector(vessel: str, span: Span) -> str:
    engine = f"={_quoted(span.engine)}" if span.engine else '!=""'
    names = "|".join(span.measurements)
    return f'{{__name__=~"({names})_.+",vessel={_quoted(vessel)},engine{engine}}}'


def _matching(selectors: list[str]) -> list[tuple[str, str]]:
    return [("match[]", selector) for selector in selectors]


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
