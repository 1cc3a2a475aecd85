"""Readings in, alerts and trends out, through real servers."""

import json
import socket
import subprocess
import sys
from contextlib import suppress

import pytest

from crankwatch.times import iso, utc_now
from tests import servers, ships
from tests.servers import eventually

KEY = "vertical-throw-3"
VERTICALS = [0.01, 0.1, 0.26, 0.1, 0.01, 0.0]
COMMANDS = "crankwatch/aurora/main/commands"


def read_the_engine(client):
    """One reading a message. The alarm must come before the later throws are read."""
    head = {"survey": "s1", "time": (time := iso(utc_now())), "condition": {"draught_aft_m": 11}}
    for throw, mm in enumerate(VERTICALS, 1):
        for reading in ships.throw_readings(throw, mm):
            client.publish(head | {"readings": [reading]})
        if throw == 3:
            alert = client.expect(f"main/alerts/{KEY}", level="alarm", state="active")
            assert (alert["key"], alert["throw"]) == (KEY, 3)
    assessment = client.expect("main/assessment", complete=True)
    assert [throw["vertical_mm"] for throw in assessment["throws"]] == pytest.approx(VERTICALS)
    assert (assessment["level"], assessment["time"]) == ("alarm", time)
    return assessment


def assert_in_influxdb(influxdb, assessment):
    eventually(lambda: influxdb.query("SELECT * FROM survey WHERE complete = 1"), "the survey")
    throws = influxdb.query("SELECT * FROM deflection WHERE vessel = 'aurora' AND engine = 'main'")
    assert {int(t["throw"]): t["vertical_mm"] for t in throws} == dict(enumerate(VERTICALS, 1))
    assert [t["time"] for t in throws] == [assessment["time"]] * 6
    bearings = influxdb.query("SELECT * FROM bearing")
    assert {int(b["bearing"]): b["vertical_offset_mm"] for b in bearings} == {
        b["bearing"]: b["vertical_offset_mm"] for b in assessment["bearings"]
    }
    assert influxdb.query(f"SELECT * FROM alert WHERE \"key\" = '{KEY}'")[-1]["level"] == "alarm"
    assert {row["fieldType"] for row in influxdb.query("SHOW FIELD KEYS")} == {"float", "string"}


def test_mosquitto_to_influxdb(start_daemon, client, influxdb):
    daemon = start_daemon(influxdb={"url": influxdb.url, "database": "crankwatch"})
    client.expect("aurora/status", "online")
    assessment = read_the_engine(client)
    assert_in_influxdb(influxdb, assessment)
    assert json.loads(daemon.command_line("export", "--format", "jsonl")) == assessment


def test_the_embedded_broker_to_influxdb(start_daemon, influxdb, keep):
    port = servers.free_port()
    daemon = start_daemon(
        mqtt={"embedded": True, "port": port},
        influxdb={"url": influxdb.url, "database": "crankwatch"},
    )
    assert_in_influxdb(influxdb, read_the_engine(keep(servers.Client(port))))
    daemon.kill()
    eventually(lambda: not servers.listening(port), "the broker to die with the daemon")
    daemon.start()
    keep(servers.Client(port)).expect(f"alerts/{KEY}", level="alarm")
    assert daemon.stop() == 0
    assert not servers.listening(port)


def test_the_v2_route_to_victoria_metrics(start_daemon, client, keep, tmp_path):
    victoria = keep(servers.VictoriaMetrics(tmp_path / "victoria"))
    settings = {"url": victoria.url, "org": "fleet", "bucket": "crankwatch", "token_env": "TOKEN"}
    start_daemon(influxdb=settings, env={"TOKEN": "any"})
    read_the_engine(client)

    def verticals():
        series = victoria.series('deflection_vertical_mm{vessel="aurora",engine="main"}')
        return {int(one["metric"]["throw"]): one["values"] for one in series}

    eventually(lambda: len(verticals()) == 6, "all throws")
    assert verticals()[3][-1] == pytest.approx(0.26, abs=1e-6)
    assert eventually(lambda: victoria.series(f'alert_severity{{key="{KEY}"}}'), "the alert")
    assert 'path="/influx/write"' in servers.fetch(f"{victoria.url}/metrics")[1]


def test_two_engines_and_awkward_text(start_daemon, mosquitto, influxdb, keep):
    vessel, engine = 'M.V. "Å,b=c"', "aux 1,x=y"
    note = 'a "b" \\ c\nsurvey,vessel=x level="normal" \\'
    start_daemon(
        vessel=vessel,
        engines={"main": ships.SLOW6, engine: ships.SLOW6},
        influxdb={"url": influxdb.url, "database": "crankwatch"},
    )
    client = keep(servers.Client(mosquitto.port))
    for name, mm in (("main", 0.01), (engine, 0.13)):
        payload = ships.survey_payload({3: mm}, survey=note, note=note)
        client.publish(payload, f"crankwatch/{vessel}/{name}/readings")
    client.expect(f"{vessel}/{engine}/assessment", note=note)
    eventually(lambda: len(influxdb.query("SELECT * FROM survey")) == 2, "both surveys")
    rows = influxdb.query("SELECT * FROM survey")
    assert {(r["vessel"], r["engine"], r["level"], r["note"]) for r in rows} == {
        (vessel, name, level, note.replace("\n", " "))
        for name, level in (("main", "normal"), (engine, "warning"))
    }


def test_bad_input_is_refused_and_stops_nothing(start_daemon, client):
    daemon = start_daemon()
    good = ships.survey_payload({3: 0.3})
    bad = [b"\xff", good.replace(b"0.0", b"NaN", 1), b"[" * 99_999, b" " * 2**21, b""] * 6
    for payload in bad:
        client.publish(payload)
    client.publish(good, "crankwatch/aurora/ghost/readings")
    client.publish(good)
    assert "unknown engine" in client.expect("ghost/rejected")["reason"]
    client.expect(f"alerts/{KEY}", level="alarm")
    assert len(client.heard("main/rejected")) == len(bad)
    assert daemon.metric('crankwatch_messages_total{fate="rejected"}') == len(bad) + 1
    assert "size limit" in daemon.log


def test_alerts_are_handled_over_mqtt_and_the_command_line_across_a_restart(start_daemon, client):
    daemon = start_daemon()
    client.publish(ships.survey_payload({3: 0.13}, survey="a"))
    client.expect(f"alerts/{KEY}", level="warning", state="active")
    client.publish({"action": "acknowledge", "key": KEY, "by": "2/E"}, COMMANDS)
    client.expect(f"alerts/{KEY}", state="acknowledged", by="2/E")
    assert daemon.stop() == 0
    client.expect("status", "offline")
    assert "Traceback" not in daemon.log

    daemon.start()
    client.expect(f"alerts/{KEY}", state="acknowledged", by="2/E")
    client.publish(ships.survey_payload({3: 0.25}, survey="b"))
    client.expect(f"alerts/{KEY}", level="alarm", state="active")
    daemon.command_line("shelve", KEY, "--hours", 0.0005, "--by", "C/E")
    client.expect(f"alerts/{KEY}", state="shelved", by="C/E")
    client.expect(f"alerts/{KEY}", state="active")
    assert json.loads(daemon.command_line("status", "--json"))["daemon_running"]
    daemon.kill()
    client.expect("status", "offline")


def test_the_monitor_alerts_about_itself(start_daemon, client, keep):
    taken = keep(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
    gauge = {"unit": "mm", "permanent": True, "silent_after_s": 2, "stuck_after_readings": 5}
    daemon = start_daemon({"gauge": gauge}, store={"low_disk_mb": 1e9, "max_size_mb": 0.01})
    daemon.stop()
    daemon.config_file.write_text(
        daemon.config_file.read_text().replace(str(daemon.port), str(taken))
    )
    daemon.start(wait=False)
    client.publish(ships.survey_payload({3: 0.0}, time="2020-01-01T00:00:00Z"))
    expected = {"disk", "store-size", "web", "survey-overdue", "gauge-stuck", "gauge-silent"}

    def active():
        return {m["key"] for topic, m in client.messages if "/alerts/" in topic}

    eventually(lambda: active() >= expected, expected)
    assert active() == expected
    assert all(key in daemon.command_line("status") for key in ["gauge-stuck", "monitor  disk"])


def test_simulate_feeds_the_daemon(start_daemon, client):
    daemon = start_daemon({"running_gear_mass_kg": 7000})
    daemon.command_line("simulate", "--references", "--pause", 0)
    client.expect(f"alerts/{KEY}", level="warning")
    client.expect("alerts/unloaded-bearing-4", level="warning", bearing=4)


def test_a_running_daemon_sends_on_what_is_imported_once(start_daemon, client, influxdb):
    daemon = start_daemon(influxdb={"url": influxdb.url, "database": "crankwatch"})
    for _ in range(2):
        daemon.command_line("import", ships.DATA / "sheets/form.csv")
    assert client.expect("main/assessment")["time"].startswith("2026-11-14")
    (survey,) = eventually(lambda: influxdb.query("SELECT * FROM survey"), "the survey")
    assert survey["draught_aft_m"] == 11.2
    assert len(daemon.command_line("export", "--format", "jsonl").splitlines()) == 1


def test_start_up_faults_are_one_line_each(tmp_path, keep):
    taken = keep(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
    for mqtt, words in [
        ({"embedded": True, "port": taken}, f"cannot listen on 127.0.0.1:{taken}"),
        ({"port": taken, "username": "u", "password_file": "absent"}, "password_file"),
    ]:
        result = servers.crankwatch("run", "--config", ships.write_config(tmp_path, mqtt=mqtt))
        assert (result.returncode, len(result.stderr.splitlines())) == (2, 1)
        assert words in result.stderr


def test_the_wheels_demo_runs_outside_the_checkout_with_the_usual_ports_taken(tmp_path, keep):
    for port in (1883, 8080):
        with suppress(OSError):
            keep(socket.create_server(("127.0.0.1", port)))
    root, target = ships.DATA.parents[1], tmp_path / "site"
    install = ["install", "--quiet", "--no-deps", "--no-build-isolation", "--target", target, root]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    assert (target / "crankwatch/examples/demo.toml").exists()
    result = servers.crankwatch("demo", "--exit", cwd=target)
    assert (result.returncode, result.stderr) == (0, "")
    assert "bearing-4" in result.stdout.rpartition("Still active: ")[2]
