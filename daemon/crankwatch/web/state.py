"""The ship as it stands now: one snapshot, shared by every page that is open."""

import asyncio
import math
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

from pydantic import TypeAdapter

from crankwatch.alerts.alert import Alert
from crankwatch.assessment.limited_figures import limits_of
from crankwatch.assessment.result import Assessment, Check
from crankwatch.config import Config
from crankwatch.config.limits import Limits
from crankwatch.levels import Level
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.standing import assessed, standing
from crankwatch.store.history import History
from crankwatch.times import utc_now
from crankwatch.web.layout import Layout, layout_of
from crankwatch.web.worker import Worker

HEARTBEAT_S = 2.0
"""The longest that a request waits for news, so that silence always means a fault."""
_LEAST_INTERVAL_S = 0.25
_FRESH_FOR_S = 1.0


@dataclass(frozen=True, slots=True)
class EngineState:
    engine: str
    layout: Layout
    level: Level | None = None
    """None where nothing has been judged."""
    concerns: tuple[Check, ...] = ()
    not_judged: tuple[str, ...] = ()
    surveys: tuple[str, ...] = ()
    """Those whose readings speak, newest first."""
    assessment: Assessment | None = None
    limits: Limits | None = None
    """Those that judged `assessment`."""
    reference: Assessment | None = None
    """Of the survey that `assessment` was compared with."""
    running: Assessment | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class State:
    vessel: str
    version: int
    time: datetime
    troubles: list[str]
    store_readable: bool
    """If not, missing assessments and alerts are unknown, not absent."""
    alerts: list[Alert]
    engines: list[EngineState]


_STATE = TypeAdapter(State)


class LiveState:
    def __init__(self, keeper: StoreKeeper) -> None:
        self._keeper = keeper
        # A thread of its own, so that no trend or upload holds up the alerts on the page.
        self._worker = Worker(keeper.config)
        self._bare = [EngineState(name, layout_of(e)) for name, e in keeper.config.engines.items()]
        self._turn = asyncio.Lock()
        self._json, self._version, self._taken = b"", -1, -math.inf

    async def json(self, after: int | None) -> bytes:
        """With `after`, first waits up to a heartbeat for the version to differ from it."""
        if after is not None:
            with suppress(TimeoutError):
                async with asyncio.timeout(HEARTBEAT_S):
                    await self._keeper.changed(after)
        wanted = self._keeper.version
        async with self._turn:
            age = time.monotonic() - self._taken
            if self._version < wanted or age > _FRESH_FOR_S:
                await asyncio.sleep(_LEAST_INTERVAL_S - age)
                state = await self._snapshot()
                self._json = _STATE.dump_json(state, exclude_none=True)
                self._version, self._taken = state.version, time.monotonic()
            return self._json

    def close(self) -> None:
        self._worker.close()

    async def _snapshot(self) -> State:
        keeper = self._keeper
        version, faults = keeper.version, []
        try:
            engines, alerts = await self._worker.read(self._stored)
        except StoreUnavailableError as error:
            engines, alerts, faults = self._bare, [], [f"the store cannot be read: {error}"]
        return State(
            vessel=keeper.config.vessel,
            version=version,
            time=utc_now(),
            troubles=keeper.troubles() + faults,
            store_readable=not faults,
            alerts=_with_store_alert(alerts, keeper.store_alert),
            engines=engines,
        )

    def _stored(self, history: History) -> tuple[list[EngineState], list[Alert]]:
        config = self._keeper.config
        return [_as_it_stands(bare, config, history) for bare in self._bare], history.alerts()


def _as_it_stands(bare: EngineState, config: Config, history: History) -> EngineState:
    stands = standing(config, history, bare.engine, utc_now())
    shown = stands.assessment
    used = shown.reference if shown else None
    return replace(
        bare,
        level=stands.level,
        concerns=stands.concerns,
        not_judged=stands.not_judged,
        surveys=stands.surveys,
        assessment=shown,
        limits=limits_of(shown, config.engines[bare.engine]) if shown else None,
        reference=assessed(config, history, bare.engine, used.survey) if used else None,
        running=stands.running,
    )


def _with_store_alert(alerts: list[Alert], live: Alert | None) -> list[Alert]:
    """The store may still hold the same alert from an earlier fault."""
    if live is None:
        return alerts
    return [live, *(one for one in alerts if (one.engine, one.key) != (live.engine, live.key))]
