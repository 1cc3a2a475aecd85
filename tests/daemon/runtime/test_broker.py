import asyncio

import aiomqtt
import pytest

from crankwatch.runtime import broker
from crankwatch.runtime.daemon import running
from crankwatch.runtime.mqtt import client_options
from crankwatch.store.history import open_history
from tests import servers, ships


async def until(keeper, probe):
    async with asyncio.timeout(servers.PATIENCE_S):
        while not probe():
            await keeper.changed(keeper.version)


@pytest.mark.parametrize(
    ("files", "lost", "replaced"),
    [
        ("$MQTT_msgs/obs/*/o.dat", False, False),
        ("$MQTT_msgs/msgs", True, False),
        ("jetstream", True, True),
    ],
)
async def test_readings_pass_again_after_damage_to_the_broker(
    tmp_path, monkeypatch, files, lost, replaced
):
    mqtt = {"embedded": True, "port": servers.free_port()}
    config = ships.config(tmp_path, mqtt=mqtt, web={"enabled": False})
    async with running(config) as keeper:
        await until(keeper, lambda: keeper.connected)
    (file,) = tmp_path.glob(f"var/broker/**/{files}")
    if file.is_dir():
        file.rename(file.with_name("gone"))
    file.write_bytes(bytes(64))

    monkeypatch.setattr(broker, "_RESTART_AFTER_S", 0)
    async with running(config) as keeper:
        await until(keeper, lambda: keeper.connected)
        async with aiomqtt.Client(**client_options(config.mqtt)) as gauge:
            await gauge.publish("crankwatch/aurora/main/readings", ships.survey_payload([0.3]), 1)
        with open_history(config) as history:
            await until(keeper, lambda: history.alert("main", "vertical-throw-1"))
            await until(keeper, lambda: bool(history.alert("monitor", "broker-damaged")) == lost)
    assert len(list(tmp_path.glob("var/broker/jetstream.damaged-*"))) == replaced


async def test_a_broker_that_passes_nothing_on_is_started_again(tmp_path, monkeypatch):
    monkeypatch.setattr(broker, "_LONGEST_SILENCE_S", 1)
    monkeypatch.setattr(broker, "_RESTART_AFTER_S", 0)
    mqtt = {"embedded": True, "port": servers.free_port()}
    async with running(ships.config(tmp_path, mqtt=mqtt, web={"enabled": False})) as keeper:
        # No probe is due within that second, so to the watch the broker is silent.
        with open_history(keeper.config) as history:
            await until(keeper, lambda: history.alert("monitor", "broker"))
            monkeypatch.setattr(broker, "_LONGEST_SILENCE_S", 60)
            await until(keeper, lambda: history.alert("monitor", "broker").level == "normal")
