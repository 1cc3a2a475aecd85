"""The JSON API. Every change is a delivery to the keeper, exactly like one from MQTT."""

import asyncio
import json
from dataclasses import asdict
from functools import partial

from aiohttp import web

from crankwatch.assessment.assess import assess
from crankwatch.config import MONITOR, Config
from crankwatch.errors import InputError
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.times import utc_now
from crankwatch.topics import COMMANDS
from crankwatch.web import past
from crankwatch.web.guards import body_of
from crankwatch.web.queries import SheetQuery, StateQuery, SurveysQuery, TrendQuery, query_of
from crankwatch.web.state import LiveState
from crankwatch.web.worker import Worker

_JSON = "application/json"


class Api:
    def __init__(self, keeper: StoreKeeper) -> None:
        self._keeper = keeper
        self._live = LiveState(keeper)
        self._worker = Worker(keeper.config)
        self._one_upload = asyncio.Lock()

    def routes(self) -> list[web.RouteDef]:
        engine = "/api/engines/{engine:[^/]+}"
        return [
            web.get("/api/state", self._state),
            web.get("/api/alert-log", self._alert_log),
            web.get(f"{engine}/trend", self._trend),
            web.get(f"{engine}/surveys", self._surveys),
            web.post(f"{engine}/check", self._check),
            web.post(f"{engine}/readings", self._readings),
            web.post(f"{engine}/sheets", self._sheets),
            web.post(f"{engine}/commands", self._commands),
        ]

    def close(self) -> None:
        self._live.close()
        self._worker.close()

    async def _state(self, request: web.Request) -> web.Response:
        return _answer(await self._live.json(query_of(request, StateQuery).after))

    async def _alert_log(self, _request: web.Request) -> web.Response:
        return _answer(await self._worker.read(past.alert_log))

    async def _trend(self, request: web.Request) -> web.Response:
        engine, query = self._engine(request), query_of(request, TrendQuery)
        read = partial(past.trend, engine=engine, query=query)
        return _answer(await self._worker.read(read))

    async def _surveys(self, request: web.Request) -> web.Response:
        engine, start = self._engine(request), query_of(request, SurveysQuery).start
        return _answer(await self._worker.read(partial(past.surveys, engine=engine, start=start)))

    async def _check(self, request: web.Request) -> web.Response:
        engine, payload = self._engine(request), await body_of(request, _JSON)
        verdict = await self._worker.run(lambda: _trial(self._keeper.config, engine, payload))
        return web.json_response(verdict)

    async def _readings(self, request: web.Request) -> web.Response:
        outcome = self._deliver(Delivery(self._engine(request), await body_of(request, _JSON)))
        return web.json_response({"outcome": outcome.fate, "survey": outcome.survey})

    async def _commands(self, request: web.Request) -> web.Response:
        engine = self._alert_owner(request)
        outcome = self._deliver(Delivery(engine, await body_of(request, _JSON), COMMANDS))
        return web.json_response({"outcome": outcome.fate})

    async def _sheets(self, request: web.Request) -> web.Response:
        # Imported here, since most daemons never see a sheet.
        from crankwatch.web.upload import take_sheet

        engine, query = self._engine(request), query_of(request, SheetQuery)
        data = await body_of(request, "application/octet-stream")
        async with self._one_upload:
            receipt = await take_sheet(self._keeper, self._worker, engine, data, query)
        return web.json_response(asdict(receipt))

    def _engine(self, request: web.Request) -> str:
        try:
            return self._keeper.config.engine_id(request.match_info["engine"])
        except InputError as error:
            raise web.HTTPNotFound(text=str(error)) from None

    def _alert_owner(self, request: web.Request) -> str:
        """Also the monitor, or an engine taken out of the config with alerts still open.

        No other name may reach the keeper: a refusal is published in a topic that carries it.
        """
        name = request.match_info["engine"]
        with self._keeper.monitor() as monitor:
            known = name == MONITOR or monitor.history.alerts(name)
        return name if known else self._engine(request)

    def _deliver(self, delivery: Delivery) -> Outcome:
        (outcome,) = self._keeper.receive([delivery])
        if outcome.fate is Fate.REJECTED:
            raise InputError(outcome.reason)
        return outcome


def _trial(config: Config, engine: str, payload: bytes) -> dict[str, object]:
    """What these readings alone would give. That they would be refused is an answer too."""
    try:
        message = parse_message(payload, config.engines[engine])
    except InputError as error:
        return {"refusal": str(error)}
    survey = assemble(message.survey or "check", [(message, utc_now())])
    return {"assessment": json.loads(assess(config, survey, engine=engine).to_json())}


def _answer(body: bytes) -> web.Response:
    return web.Response(body=body, content_type=_JSON, charset="utf-8")
