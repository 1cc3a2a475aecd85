"""Each answer that a database can give, played by a server of our own, on both routes."""

import asyncio
import json
import ssl
import time
from contextlib import asynccontextmanager, closing

import pytest
import trustme
from aiohttp import web
from aiohttp.test_utils import TestServer as Server

from crankwatch.pipeline.monitor import Delivery
from crankwatch.runtime.database.trends import send_trends
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.store.history import open_history
from tests import ships

TOKEN = "t0ps3cret"
POINTS = 6 + 7 + 1


@pytest.fixture(params=[{"database": "d"}, {"org": "o", "bucket": "b"}], ids=["v1", "v2"])
def database(request, tmp_path):
    """Sends one survey to a server that stores the lines unless `answer` gives a response."""

    @asynccontextmanager
    async def run(answer, tls=None, delete=None, **settings):
        stored = set()

        async def write(http):
            assert http.headers["Authorization"] == f"Token {TOKEN}"
            lines = (await http.text()).splitlines()
            if (response := await answer(lines)) is not None:
                return response
            stored.update(line for line in lines if not line.startswith(("alert", "mirror")))
            return web.Response(status=204)

        app = web.Application()
        app.router.add_post("/write" if "database" in request.param else "/api/v2/write", write)
        if delete:
            app.add_routes([web.post("/query", delete), web.post("/api/v2/delete", delete)])
        server = Server(app, host="127.0.0.1")
        await server.start_server(ssl=tls)
        table = {"url": str(server.make_url("")), "token": TOKEN, "alert_after_s": 0.01}
        config = ships.config(tmp_path, influxdb=table | request.param | settings)
        with closing(StoreKeeper(config)) as keeper, open_history_of(keeper) as history:
            run.keeper = keeper
            keeper.receive([Delivery("main", ships.survey_payload([0.01] * 6))])
            sender = asyncio.create_task(send_trends(keeper, config.influxdb))
            try:
                yield history, stored
            finally:
                sender.cancel()
                await asyncio.wait([sender])
                await server.close()

    return run


def open_history_of(keeper):
    keeper.open()
    return open_history(keeper.config)


async def until(probe):
    async with asyncio.timeout(30):
        while not probe():
            await asyncio.sleep(0.02)


@pytest.mark.parametrize("status", [400, 401, 403, 404, 429, 500, 503, 302, 200])
async def test_data_is_kept_and_an_alert_raised_until_the_server_takes_it(database, status):
    failing = True

    async def answer(_lines):
        page = {"text": f"no, {TOKEN}", "content_type": "text/html", "headers": {"Location": "/"}}
        return web.Response(status=status, **page) if failing else None

    async with database(answer) as (history, stored):
        await until(lambda: history.alert("monitor", "influxdb"))
        message = history.alert("monitor", "influxdb").message
        assert f"answers {status}" in message
        assert TOKEN not in history.alert("monitor", "influxdb").to_json()
        assert not stored
        failing = False
        await until(lambda: history.waiting()["influxdb"] == 0)
        assert len(stored) == POINTS
        assert history.alert("monitor", "influxdb").state == "returned"


@pytest.mark.parametrize("status", [400, 422])
async def test_a_bad_point_is_isolated_and_kept_aside(database, status):
    async def answer(lines):
        return (
            web.Response(status=status, text="bad") if any("throw=4" in n for n in lines) else None
        )

    async with database(answer) as (history, stored):
        await until(lambda: history.waiting()["influxdb"] == 0)
        assert len(stored) == POINTS - 1
        (kept,) = history.rejections()
        assert (kept.reason, b"throw=4" in kept.payload) == (f"{status} bad", True)
        assert history.alert("monitor", "influxdb-refused").level == "caution"


async def test_a_batch_too_large_is_split(database):
    async def answer(lines):
        return web.Response(status=413) if len(lines) > 3 else None

    async with database(answer) as (history, stored):
        await until(lambda: history.waiting()["influxdb"] == 0)
        assert (len(stored), history.alerts()) == (POINTS, [])


async def test_a_backlog_is_caught_up_although_readings_never_pause(database):
    async def answer(_lines):
        database.keeper.heard["readings"] = time.monotonic()

    async with database(answer) as (history, stored):
        surveys = [ships.survey_payload([0.01] * 6, survey=f"s{n}") for n in range(150)]
        database.keeper.receive([Delivery("main", survey) for survey in surveys])
        await until(lambda: history.waiting()["influxdb"] == 0)
        assert len(stored) == 151 * POINTS


async def test_retry_after_is_honoured(database):
    asked = []

    async def answer(_lines):
        asked.append(time.monotonic())
        return web.Response(status=429, headers={"Retry-After": "2"}) if len(asked) == 1 else None

    async with database(answer) as (_, stored):
        await until(lambda: stored)
    assert asked[1] - asked[0] >= 2


async def test_a_write_that_hangs_is_given_up_and_made_again(database):
    delays = [5]

    async def answer(_lines):
        if delays:
            await asyncio.sleep(delays.pop())
            return web.Response(status=500)
        return None

    async with database(answer, timeout_s=0.3) as (history, stored):
        await until(lambda: len(stored) == POINTS)
        assert "no answer in 0.3 s" in history.alert("monitor", "influxdb").detail


async def test_tls_with_a_private_authority(database, tmp_path):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    authority.issue_cert("127.0.0.1").configure_cert(context)
    async with database(lambda _: asyncio.sleep(0), context, ca_file="ca.pem") as (_, stored):
        await until(lambda: stored)
        assert len(stored) == POINTS


@pytest.mark.parametrize("status", [204, 403])
async def test_a_withdrawal_is_deleted_or_else_told_of(database, status):
    asked = []

    async def delete(http):
        asked.append(
            await http.json() if http.path == "/api/v2/delete" else (await http.post())["q"]
        )
        done = (
            web.json_response({"results": [{}]})
            if http.path == "/query"
            else web.Response(status=204)
        )
        return done if status == 204 else web.Response(status=status)

    async with database(lambda _: asyncio.sleep(0), delete=delete) as (history, stored):
        await until(lambda: stored and not history.waiting()["influxdb"])
        (survey,) = history.assessments()
        withdraw = json.dumps({"action": "withdraw", "survey": survey.survey, "by": "chief"})
        database.keeper.receive([Delivery("main", withdraw.encode(), "commands")])
        await until(lambda: not history.waiting()["influxdb"])
        assert bool(history.alert("monitor", "influxdb-stale")) == (status != 204)
    if isinstance(asked[-1], dict):
        assert asked[-1]["predicate"].endswith('vessel="aurora" AND engine="main"')
        assert asked[-1]["start"] == survey.time.isoformat() < asked[-1]["stop"]
    else:
        assert asked[-1].startswith("DELETE FROM")
