"""Calls to the API that its tests share."""

import json
from datetime import UTC, datetime, timedelta

from crankwatch.pipeline.delivery import Delivery
from crankwatch.times import iso
from tests import ships

MAIN = "/api/engines/main"
START = datetime(2020, 1, 1, tzinfo=UTC)
QUIET = [0.01] * 6


async def read(client, path, **query):
    response = await client.get(path, params=query)
    assert response.status == 200, await response.text()
    return await response.json()


async def send(client, leaf, body, path=MAIN):
    data = json.dumps(body) if isinstance(body, dict) else body
    headers = {"Content-Type": "application/json"}
    response = await client.post(f"{path}/{leaf}", data=data, headers=headers)
    return response.status, await response.json()


async def alert(client, key):
    alerts = (await read(client, "/api/state"))["alerts"]
    return next(one for one in alerts if one["key"] == key)


async def add_days(keeper, count):
    times = [iso(START + timedelta(days=n)) for n in range(count)]
    payloads = [ships.survey_payload(QUIET, survey=f"s{n}", time=t) for n, t in enumerate(times)]
    await keeper.deliver([Delivery("main", payload) for payload in payloads])
