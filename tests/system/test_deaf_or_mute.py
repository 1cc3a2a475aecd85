"""The daemon knows when it cannot hear or be heard, and what `check` passes, runs."""

import asyncio
import signal
import sqlite3
import time
from contextlib import closing

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.runtime import mqtt_session, store_keeper
from crankwatch.runtime.daemon import running
from crankwatch.runtime.inbound import hearing
from tests import servers, ships
from tests.servers import eventually, until

BAD = ships.survey_payload({3: 0.3}, survey="a")
KEY = "vertical-throw-3"
EVERYTHING = "topic readwrite crankwatch/#\n"
# As shipped before there was a probe.
NO_PROBE = (
    "topic read crankwatch/+/+/readings\ntopic read crankwatch/+/+/commands\n"
    "topic write crankwatch/+/status\ntopic write crankwatch/+/+/assessment\n"
    "topic readwrite crankwatch/+/+/alerts/+\n"
)


@pytest.fixture
def guarded(tmp_path, keep):
    """A broker on which the user `daemon` has these rights, and everyone else has all."""
    acl = tmp_path / "acl"

    def allow(rights):
        acl.write_text(f"{EVERYTHING}user daemon\n{rights}")

    def start(rights):
        allow(rights)
        broker = keep(servers.Mosquitto(tmp_path / "m", f"allow_anonymous true\nacl_file {acl}"))
        broker.allow = lambda rights: (allow(rights), broker.process.send_signal(signal.SIGHUP))
        return broker

    return start


@pytest.fixture
def hurried(monkeypatch):
    monkeypatch.setattr(hearing, "PROBE_EVERY_S", 0.3)
    monkeypatch.setattr(hearing, "_QUIET_S", 1.0)
    monkeypatch.setattr(mqtt_session, "_STEADY_AFTER_S", 0.5)


def daemon_on(broker, folder):
    mqtt = {"port": broker.port, "username": "daemon"}
    return running(ships.config(folder, mqtt=mqtt, web={"enabled": False}))


def faults(keeper):
    with keeper.monitor() as monitor:
        alerts = monitor.history.alerts("monitor")
    return {alert.key: alert.message for alert in alerts if alert.level != "normal"}


@pytest.mark.parametrize(
    ("rights", "key", "deaf"),
    [
        ("topic write crankwatch/#\n", "broker-deaf", True),
        (f"{EVERYTHING}topic deny crankwatch/+/+/readings\n", "broker-deaf", True),
        (NO_PROBE + "topic write crankwatch/+/monitor/commands\n", "broker-deaf", True),
        ("topic read crankwatch/#\ntopic write crankwatch/+/monitor/+\n", "broker-mute", False),
    ],
)
async def test_a_denied_topic_is_named_until_it_is_allowed(
    guarded, hurried, tmp_path, rights, key, deaf
):
    broker = guarded(rights)
    async with daemon_on(broker, tmp_path) as keeper:
        await until(lambda: key in faults(keeper))
        assert "access list" in faults(keeper)[key]
        assert bool(keeper.troubles()) == deaf
        broker.allow(EVERYTHING)
        await until(lambda: not faults(keeper) and not keeper.troubles())
        with servers.Client(broker.port) as panel:
            await until(lambda: panel.heard("status") and panel.heard(f"alerts/{key}"))


async def test_a_right_that_is_taken_away_later_is_noticed(guarded, hurried, tmp_path):
    broker = guarded(EVERYTHING)
    async with daemon_on(broker, tmp_path) as keeper:
        await until(lambda: "commands" in keeper.heard)
        assert not faults(keeper)
        broker.allow("topic write crankwatch/#\n")
        await until(lambda: faults(keeper).keys() == {"broker-deaf", "broker-commands"})


async def test_where_no_probe_may_be_sent_one_reading_is_proof(guarded, hurried, tmp_path):
    broker = guarded(NO_PROBE)
    async with daemon_on(broker, tmp_path) as keeper:
        await until(lambda: "broker-deaf" in faults(keeper))
        with servers.Client(broker.port) as gauge:
            gauge.publish(BAD)
        await until(lambda: not faults(keeper))
    async with daemon_on(broker, tmp_path) as keeper:
        await asyncio.sleep(3)
        assert (faults(keeper), keeper.troubles()) == ({}, [])


@pytest.mark.parametrize("embedded", [False, True])
def test_two_daemons_with_one_client_id_both_say_so(start_daemon, request, tmp_path, embedded):
    port = servers.free_port() if embedded else request.getfixturevalue("mosquitto").port
    first = start_daemon(mqtt={"port": port, "embedded": embedded})
    second = start_daemon(mqtt={"port": port}, folder=tmp_path / "twin", healthy=False)
    for daemon in (first, second):
        alert = eventually(lambda daemon=daemon: daemon.alerts().get("broker-twin"), "the alert")
        assert "client id" in alert.message
        assert daemon.health() == 503


def test_a_broker_with_only_mqtt_3_is_served_too(start_daemon, tmp_path, keep):
    mqtt = {"port": servers.free_port()}
    start_daemon(mqtt=mqtt | {"embedded": True}, vessel="host", folder=tmp_path / "host")
    start_daemon(mqtt=mqtt, vessel="m.v.aurora")
    client = keep(servers.Client(mqtt["port"]))
    client.publish(BAD, "crankwatch/m.v.aurora/main/readings")
    client.expect(f"m.v.aurora/main/alerts/{KEY}", level="alarm")


def test_five_refused_in_a_row_raise_an_alert_that_a_good_one_ends(start_daemon, client):
    daemon, wrong = start_daemon(), ships.survey_payload({9: 0.1})
    for payload in [wrong] * 4 + [BAD] + [wrong] * 4:
        client.publish(payload)
    eventually(lambda: daemon.count("rejected") == 8, "intake")
    assert not daemon.alerts("monitor")
    client.publish(wrong)
    assert "unknown throw 9" in client.expect("monitor/alerts/refused", state="active")["message"]
    client.publish(ships.survey_payload({3: 0.31}, survey="a"))
    client.expect("monitor/alerts/refused", state="returned")


@pytest.mark.parametrize("setting", ["max_packet_size", "message_size_limit"])
def test_a_result_too_large_for_the_broker_is_set_aside(start_daemon, tmp_path, keep, setting):
    broker = keep(servers.Mosquitto(tmp_path / "m", f"allow_anonymous true\n{setting} 2000"))
    daemon, client = start_daemon(mqtt={"port": broker.port}), keep(servers.Client(broker.port))
    client.publish(ships.survey_payload([0.0] * 6))
    client.expect("monitor/alerts/broker-too-large", state="active")
    assert any("main/assessment" in one.reason for one in daemon.refused())
    client.publish(ships.survey_payload({3: 0.3}))
    client.expect(f"alerts/{KEY}", level="alarm")
    assert daemon.alerts("monitor").keys() == {"broker-too-large"}
    assert daemon.health() == 200


def test_the_page_answers_while_another_process_holds_the_lock(start_daemon, client, tmp_path):
    daemon = start_daemon()
    with closing(sqlite3.connect(tmp_path / "var/crankwatch.db", timeout=60)) as other:
        other.execute("BEGIN IMMEDIATE")
        client.publish(BAD)

        def unhealthy():
            began = time.monotonic()
            assert servers.fetch(f"{daemon.url}/api/state")[0] == 200
            status = daemon.health()
            assert time.monotonic() - began < store_keeper._LOCK_PATIENCE_S / 2
            return status == 503

        eventually(unhealthy, "the lock to count as a fault")
        assert "lock" in str(client.expect("monitor/alerts/store", state="active"))
    client.expect(f"alerts/{KEY}", level="alarm")
    eventually(daemon.ready, "health")


def test_a_lock_held_over_the_start_holds_nothing_up_afterwards(start_daemon, client, tmp_path):
    daemon = start_daemon()
    daemon.stop()
    client.publish(BAD)
    with closing(sqlite3.connect(tmp_path / "var/crankwatch.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        daemon.start(wait=False)
        eventually(daemon.health, "the page")
        time.sleep(0.5)
    client.expect(f"alerts/{KEY}", level="alarm")


@pytest.mark.parametrize("name", ["m.v.aurora", "Nordic Star", "Ærø*2>", ".", "*", "$a", "a..b."])
@pytest.mark.parametrize("embedded", [True, False])
def test_a_name_that_check_passes_runs(start_daemon, request, tmp_path, keep, name, embedded):
    port = servers.free_port() if embedded else request.getfixturevalue("mosquitto").port
    tables = {
        "vessel": name,
        "engines": {name: ships.SLOW6},
        "mqtt": {"port": port, "embedded": embedded},
    }
    config = str(ships.write_config(tmp_path, **tables))
    checked = CliRunner().invoke(main, ["check", "--config", config])
    if checked.exit_code:
        assert (embedded, name) in {(True, "Nordic Star"), (True, "*")}
        assert "embedded broker" in checked.stderr
        return
    start_daemon(**tables)
    client = keep(servers.Client(port))
    client.publish(BAD, f"crankwatch/{name}/{name}/readings")
    client.expect(f"crankwatch/{name}/{name}/alerts/{KEY}", level="alarm")


@pytest.mark.parametrize(
    ("key", "tables"),
    [
        ("mqtt.host", {"mqtt": {"host": "127.0.0..1"}}),
        ("mqtt.host", {"mqtt": {"host": "127.0.0.1:1883"}}),
        ("mqtt.host", {"mqtt": {"host": "mqtt://localhost"}}),
        ("mqtt.host", {"mqtt": {"host": "127.0.0.256"}}),
        ("mqtt.host", {"mqtt": {"host": " localhost"}}),
        ("mqtt.host", {"mqtt": {"host": "a" * 70}}),
        ("influxdb.url", {"influxdb": {"url": "http://127.0.0..1:8086", "database": "d"}}),
        ("data_dir", {"data_dir": "ship.toml/var"}),
        (
            "influxdb.username",
            {"influxdb": {"url": "http://127.0.0.1:1", "database": "d", "username": "a:b"}},
        ),
        ("modbus.host", {"modbus": {"host": "127.0.0..1", "port": 15020}}),
        ("web.port", {"mqtt": {"embedded": True, "port": 18080}, "web": {"port": 18080}}),
    ],
)
def test_check_and_run_refuse_the_same_settings(tmp_path, key, tables):
    config = str(ships.write_config(tmp_path, **tables))
    for command in ("check", "run"):
        result = CliRunner().invoke(main, [command, "--config", config])
        assert (result.exit_code, key in result.stderr) == (2, True)
