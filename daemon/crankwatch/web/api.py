"""The JSON API. Every change is a delivery to the keeper, exactly like one from MQTT."""

import asyncio
from dataclasses import asdict
from functools import partial

from aiohttp import web

from crankwatch.assessment.measuring import estimates_of
from crankwatch.assessment.sketches import SKETCHES
from crankwatch.config import MONITOR
from crankwatch.errors import InputError
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.topics import COMMANDS
from crankwatch.web import documents, past
from crankwatch.web.guards import body_of
from crankwatch.web.opened_survey import opened_survey
from crankwatch.web.queries import (
    CheckQuery,
    OpenQuery,
    ReadingsQuery,
    ReportQuery,
    SheetQuery,
    SketchQuery,
    StateQuery,
    SurveyQuery,
    SurveysQuery,
    TrendQuery,
    query_of,
)
from crankwatch.web.state import LiveState
from crankwatch.web.trial import trial
from crankwatch.web.what_if import what_if
from crankwatch.web.worker import Worker

_JSON = "application/json"


class Api:
    def __init__(self, keeper: StoreKeeper) -> None:
        self._keeper, self._config = keeper, keeper.config
        self._live = LiveState(keeper)
        self._worker = Worker(keeper.config)
        # So that the form is checked at once while a report of years is being made.
        self._slow_worker = Worker(keeper.config)
        self._one_upload = asyncio.Lock()

    def routes(self) -> list[web.RouteDef]:
        engine = "/api/engines/{engine:[^/]+}"
        return [
            web.get("/api/state", self._state),
            web.get("/api/alert-log", self._alert_log),
            web.get("/api/report", self._report),
            web.get("/api/ship-file", self._ship_file),
            web.get("/api/sketch", self._sketch),
            web.get(f"{engine}/trend", self._trend),
            web.get(f"{engine}/outlook", self._outlook),
            web.get(f"{engine}/work", self._work),
            web.get(f"{engine}/surveys", self._surveys),
            web.get(f"{engine}/survey", self._survey),
            web.get(f"{engine}/record", self._record),
            web.get(f"{engine}/estimates", self._estimates),
            web.post(f"{engine}/what-if", self._what_if),
            web.post(f"{engine}/check", self._check),
            web.post(f"{engine}/readings", self._readings),
            web.post(f"{engine}/commands", self._commands),
            web.post(f"{engine}/sheets", self._sheets),
        ]

    def close(self) -> None:
        self._live.close()
        self._worker.close()
        self._slow_worker.close()

    async def _state(self, request: web.Request) -> web.Response:
        return _answer(await self._live.json(query_of(request, StateQuery).after))

    async def _alert_log(self, _request: web.Request) -> web.Response:
        return _answer(await self._worker.read(past.alert_log))

    async def _trend(self, request: web.Request) -> web.Response:
        engine, query = self._engine(request), query_of(request, TrendQuery)
        read = partial(past.trend, config=self._config, engine=engine, query=query)
        return _answer(await self._worker.read(read))

    async def _outlook(self, request: web.Request) -> web.Response:
        read = partial(past.drift, config=self._config, engine=self._engine(request))
        return _answer(await self._slow_worker.read(read))

    async def _work(self, request: web.Request) -> web.Response:
        return _answer(await self._worker.read(partial(past.work, engine=self._engine(request))))

    async def _surveys(self, request: web.Request) -> web.Response:
        engine, start = self._engine(request), query_of(request, SurveysQuery).start
        return _answer(await self._worker.read(partial(past.surveys, engine=engine, start=start)))

    async def _survey(self, request: web.Request) -> web.Response:
        engine, query = self._engine(request), query_of(request, OpenQuery)
        read = partial(opened_survey, config=self._config, engine_id=engine, query=query)
        return _answer(await self._worker.read(read))

    async def _report(self, request: web.Request) -> web.Response:
        query = query_of(request, ReportQuery)
        return await self._slow_worker.read(
            partial(documents.report, config=self._config, query=query)
        )

    async def _record(self, request: web.Request) -> web.Response:
        engine, survey = self._engine(request), query_of(request, SurveyQuery).survey
        make = partial(documents.record, config=self._config, engine=engine, survey=survey)
        return await self._slow_worker.read(make)

    async def _ship_file(self, _request: web.Request) -> web.Response:
        return await self._slow_worker.read(partial(documents.ship_file, config=self._config))

    async def _estimates(self, request: web.Request) -> web.Response:
        engine = self._config.engines[self._engine(request)]
        estimates = await self._worker.run(lambda: estimates_of(engine))
        return web.json_response({"estimates": [asdict(one) for one in estimates]})

    async def _sketch(self, request: web.Request) -> web.Response:
        key = query_of(request, SketchQuery).key
        if key not in SKETCHES:
            raise web.HTTPNotFound(text=f"no sketch of {key!r}; use {', '.join(SKETCHES)}")
        return web.Response(text=SKETCHES[key][1], content_type="image/svg+xml")

    async def _what_if(self, request: web.Request) -> web.Response:
        engine, payload = self._engine(request), await body_of(request, _JSON)
        predict = partial(what_if, config=self._config, engine=engine, payload=payload)
        return _answer(await self._slow_worker.read(predict))

    async def _check(self, request: web.Request) -> web.Response:
        engine, query = self._engine(request), query_of(request, CheckQuery)
        payload = await body_of(request, _JSON)
        job = partial(trial, self._config, engine, payload, compared=query.compared)
        return web.json_response(await self._worker.run(job))

    async def _readings(self, request: web.Request) -> web.Response:
        engine, query = self._engine(request), query_of(request, ReadingsQuery)
        payload = await body_of(request, _JSON)
        outcome = await self._deliver(Delivery(engine, payload, by_hand=query.by_hand))
        answer: dict[str, object] = {"outcome": outcome.fate, "survey": outcome.survey}
        if outcome.filed_as_history:
            answer["filed_as_history"] = True
        return web.json_response(answer)

    async def _commands(self, request: web.Request) -> web.Response:
        engine = self._alert_owner(request)
        outcome = await self._deliver(Delivery(engine, await body_of(request, _JSON), COMMANDS))
        return web.json_response({"outcome": outcome.fate})

    async def _sheets(self, request: web.Request) -> web.Response:
        # Imported here, since most daemons never see a sheet.
        from crankwatch.web.upload import take_sheet

        engine, query = self._engine(request), query_of(request, SheetQuery)
        data = await body_of(request, "application/octet-stream")
        async with self._one_upload:
            receipt = await take_sheet(self._keeper, self._slow_worker, engine, data, query)
        return _answer(receipt.to_json())

    def _engine(self, request: web.Request) -> str:
        try:
            return self._config.engine_id(request.match_info["engine"])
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

    async def _deliver(self, delivery: Delivery) -> Outcome:
        (outcome,) = await self._keeper.deliver([delivery])
        if outcome.fate is Fate.REJECTED:
            raise InputError(outcome.reason)
        return outcome


def _answer(body: bytes) -> web.Response:
    return web.Response(body=body, content_type=_JSON, charset="utf-8")
