import asyncio

import aiomqtt

from crankwatch.runtime import broker
from crankwatch.runtime.daemon import running
from crankwatch.runtime.inbound import hearing
from crankwatch.runtime.mqtt import client_options
from crankwatch.store.history import open_history
from tests import servers, ships


async def until(keeper, probe):
    async with asyncio.timeout(servers.PATIENCE_S):
        while not probe():
            await keeper.changed(keeper.version)


async def test_a_broker_that_takes_messages_and_passes_none_on_is_replaced(tmp_path, monkeypatch):
    mqtt = {"embedded": True, "port": servers.free_port()}
    config = ships.config(tmp_path, mqtt=mqtt, web={"enabled": False})
    async with running(config) as keeper:
        await until(keeper, lambda: keeper.connected)
    consumers = list(tmp_path.glob("var/broker/**/$MQTT_msgs/obs/*/o.dat"))
    assert consumers
    for file in consumers:
        file.write_bytes(bytes(file.stat().st_size))

    monkeypatch.setattr(hearing, "PROBE_EVERY_S", 0.3)
    monkeypatch.setattr(broker, "_LONGEST_SILENCE_S", 5)
    async with running(config) as keeper:
        await until(keeper, lambda: keeper.connected)
        async with aiomqtt.Client(**client_options(config.mqtt)) as gauge:
            await gauge.publish("crankwatch/aurora/main/readings", ships.survey_payload([0.3]), 1)
        with open_history(config) as history:
            await until(keeper, lambda: history.alert("main", "vertical-throw-1"))
            assert history.alert("monitor", "broker-damaged").level == "alarm"
    assert len(list(tmp_path.glob("var/broker/jetstream.damaged-*"))) == 1
