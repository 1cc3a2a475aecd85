"""The adapter leans on private parts of aiomqtt and paho: this fails first when they change."""

import asyncio

import aiomqtt
import pytest

from crankwatch.config.connections import MqttSettings
from crankwatch.runtime.mqtt import Link, client_options


async def take(link, count):
    messages = []
    async with asyncio.timeout(30):
        while len(messages) < count:
            messages += await link.batch()
    return messages


@pytest.mark.parametrize("mqtt_5", [False, True])
async def test_what_is_not_acknowledged_comes_again_marked(mosquitto, client, mqtt_5):
    options = client_options(MqttSettings(port=mosquitto.port))
    async with Link(options, "adapter", aiomqtt.Will("will"), mqtt_5=mqtt_5) as link:
        await link.subscribe("numbers")
        for n in range(10):
            client.publish(str(n), "numbers")
        first = await take(link, 10)
        link.acknowledge(first[:4])
    async with Link(options, "adapter", aiomqtt.Will("will"), mqtt_5=mqtt_5) as link:
        again = await take(link, 6)
    assert [(m.topic, m.payload) for m in first] == [("numbers", b"%d" % n) for n in range(10)]
    assert again == [m._replace(again=True) for m in first[4:]]
