"""The adapter leans on a private attribute of aiomqtt: this fails first when that changes."""

import asyncio

import aiomqtt

from crankwatch.config.connections import MqttSettings
from crankwatch.runtime.mqtt import Link, client_options


async def take(link, count):
    messages = []
    async with asyncio.timeout(30):
        while len(messages) < count:
            messages += await link.batch()
    return messages


async def test_what_is_not_acknowledged_comes_again_marked(mosquitto, client):
    options = client_options(MqttSettings(port=mosquitto.port))
    async with Link(options, "adapter", aiomqtt.Will("will")) as link:
        await link.subscribe(["numbers"])
        for n in range(10):
            client.publish(str(n), "numbers")
        first = await take(link, 10)
        link.acknowledge(first[:4])
    async with Link(options, "adapter", aiomqtt.Will("will")) as link:
        again = await take(link, 6)
    assert [(m.payload, m.mid, m.dup) for m in again] == [(m.payload, m.mid, 1) for m in first[4:]]
