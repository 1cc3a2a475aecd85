"""Every reading that was acknowledged is stored, and counted once."""

import json
import random
import resource
import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest

from crankwatch.times import iso, utc_now
from tests import kills, servers, ships
from tests.servers import eventually

KEY = "vertical-throw-3"


def single_readings(surveys):
    """Distinct messages. In every other survey they state neither an id nor a time."""
    start = utc_now() - timedelta(days=100)
    for n in range(surveys):
        head = {"survey": f"s{n}", "time": iso(start + timedelta(hours=n))} if n % 2 else {"n": n}
        for throw in range(1, 7):
            for reading in ships.throw_readings(throw, 0.01):
                yield json.dumps(head | {"readings": [reading]}).encode()


def journal(folder):
    return kills.journal(folder / "var/crankwatch.db")


def assert_stored_once(folder, client, sent):
    client.publish(last := ships.survey_payload({3: 0.3}, survey="last"))
    eventually(lambda: set(journal(folder)) >= {*sent, last}, "every reading")
    assert sorted(journal(folder)) == sorted([*sent, last])


def test_kills_under_load(start_daemon, mqtt, influxdb):
    daemon = start_daemon(mqtt=mqtt, influxdb={"url": influxdb.url, "database": "crankwatch"})
    tally = kills.kill_under_load(daemon, mqtt["port"], 20, embedded="embedded" in mqtt)
    assert tally.acknowledged > 100
    assert len(list(daemon.config_file.parent.glob("var/**/$MQTT_rmsgs/obs/*"))) <= 1
    assert (tally.lost, tally.doubled, tally.in_order) == (0, 0, True)
    eventually(lambda: daemon.metric('crankwatch_outbox{destination="influxdb"}') == 0, "draining")
    written = influxdb.query("SELECT readings FROM deflection GROUP BY *")
    assert len(written) == sum(len(survey["throws"]) for survey in daemon.surveys())
    assert not {"store", "store-damaged", "broker-damaged"} & daemon.alerts("monitor").keys()


def test_a_reading_sent_again_after_a_clean_restart_is_news(start_daemon, keep):
    port, high = servers.free_port(), ships.survey_payload({3: 0.3}, survey="a")
    daemon = start_daemon(mqtt={"embedded": True, "port": port})
    with servers.Client(port) as client:
        client.publish(high)
        client.expect(f"alerts/{KEY}", state="active")
        client.publish(ships.survey_payload({3: 0.0}, survey="a"))
        client.expect(f"alerts/{KEY}", state="returned")
    daemon.stop()
    daemon.start()
    client = keep(servers.Client(port))
    client.publish(high)
    client.expect(f"alerts/{KEY}", state="active")


def test_sigterm_under_a_backlog_is_clean(start_daemon, client, tmp_path):
    daemon, sent = start_daemon(), list(single_readings(100))
    daemon.stop()
    for payload in sent:
        client.publish(payload)
    daemon.start(wait=False)
    eventually(lambda: journal(tmp_path), "intake")
    assert daemon.stop() == 0
    assert "Traceback" not in daemon.log
    assert client.heard("status")[-1] == "offline"
    daemon.start()
    assert_stored_once(tmp_path, client, sent)


def test_a_broker_restart_even_one_that_forgets_everything(start_daemon, mosquitto, tmp_path, keep):
    daemon = start_daemon()
    with servers.Client(mosquitto.port) as client:
        client.publish(first := ships.survey_payload({3: 0.13}, survey="a"))
        client.expect(f"alerts/{KEY}")
    mosquitto.kill()
    eventually(lambda: servers.fetch(f"{daemon.url}/healthz")[0] == 503, "/healthz to fail")
    daemon.command_line("acknowledge", KEY)
    eventually(lambda: "monitor broker raised" in daemon.log, "an alert about the broker")
    mosquitto.start()
    eventually(daemon.ready, "the daemon to reconnect")
    client = keep(servers.Client(mosquitto.port))
    eventually(lambda: client.heard("main/assessment") and client.heard(KEY), "retained results")
    assert client.heard(KEY)[-1]["state"] == "acknowledged"
    client.publish(ships.survey_payload({3: 0.3}, survey="b"))
    client.expect(f"alerts/{KEY}", level="alarm")
    assert journal(tmp_path).count(first) == 1


def test_duplicate_retained_and_late_messages(start_daemon, client):
    wrong = ships.survey_payload({3: 0.3}, survey="a", time="2026-03-01T08:00:00Z")
    client.publish(wrong, retain=True)
    daemon = start_daemon()
    client.publish(wrong)
    client.publish(ships.survey_payload({3: 0.03}, survey="a", time="2026-03-01T08:10:00Z"))
    client.publish(ships.survey_payload({3: 0.4}, survey="a", time="2026-03-01T08:05:00Z"))
    client.publish(ships.survey_payload({3: 0.5}, survey="old", time="2025-03-01T08:00:00Z"))
    eventually(lambda: daemon.metric('crankwatch_messages_total{fate="accepted"}') == 4, "intake")
    assert daemon.metric('crankwatch_messages_total{fate="duplicate"}') == 1
    daemon.stop()
    daemon.start()
    eventually(lambda: daemon.metric('crankwatch_messages_total{fate="duplicate"}'), "the replay")
    stored = map(json.loads, daemon.command_line("export", "--format", "jsonl").splitlines())
    assert [(a["survey"], a["throws"][0]["vertical_mm"]) for a in stored] == [
        ("old", 0.5),
        ("a", 0.03),
    ]
    assert client.heard("main/assessment")[-1]["survey"] == "a"


def test_a_full_disk_stops_acknowledgements_and_alerts(start_daemon, client, tmp_path):
    daemon, sent = start_daemon(), list(single_readings(4))
    # No file of the daemon's may grow. Its log is still far shorter than this.
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (16_000, -1))
    for payload in sent:
        client.publish(payload)
    client.expect("monitor/alerts/store", level="alarm", state="active")
    assert servers.fetch(f"{daemon.url}/healthz")[0] == 503
    assert daemon.metric("crankwatch_messages_deferred_total") > 0
    assert journal(tmp_path) == []
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (-1, -1))
    client.expect("monitor/alerts/store", state="returned")
    assert_stored_once(tmp_path, client, sent)


@pytest.mark.parametrize("damage", ["rubbish", "emptied", "one page", "one letter", "one bad byte"])
def test_a_corrupt_store_is_set_aside(start_daemon, client, tmp_path, damage):
    daemon, store = start_daemon(), tmp_path / "var/crankwatch.db"
    client.publish(before := ships.survey_payload({5: 0.3}, survey="before"))
    client.expect("main/assessment")
    daemon.stop()
    with closing(sqlite3.connect(store)) as db:
        (page,) = db.execute("SELECT rootpage FROM sqlite_master WHERE name = 'gauges'").fetchone()
    whole = store.read_bytes()
    broken = {
        "rubbish": random.Random(1).randbytes(len(whole)),
        "emptied": b"",
        "one page": whole[: (page - 1) * 4096] + b"\xff" * 4096 + whole[page * 4096 :],
        "one letter": whole.replace(b'"level":"alarm"', b'"level":"alarn"'),
        "one bad byte": whole.replace(b'"level":"alarm"', b'"level":"alar\xff"'),
    }[damage]
    store.write_bytes(broken)

    daemon.start()
    client.expect("monitor/alerts/store-damaged", level="alarm", state="active")
    (aside,) = store.parent.glob("crankwatch.db.damaged-*[0-9]")
    assert aside.stat().st_size == len(broken)
    assert_stored_once(tmp_path, client, [before] if damage.startswith("one") else [])
    eventually(lambda: "vertical-throw-5" in daemon.command_line("status"), "the alarm from before")
    assert not client.heard("alerts/store")
    daemon.command_line("acknowledge", "store-damaged")
    client.expect("monitor/alerts/store-damaged", state="cleared")


def test_a_corrupt_store_that_cannot_be_replaced_is_an_alarm(start_daemon, client, tmp_path):
    daemon = start_daemon()
    daemon.stop()
    (tmp_path / "var/crankwatch.db").write_bytes(b"rubbish" * 999)
    daemon.start(wait=False)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (16_000, -1))
    client.expect("monitor/alerts/store", level="alarm", state="active")
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (-1, -1))
    eventually(lambda: client.heard("alerts/store")[-1]["state"] == "returned", "the alarm to end")
    assert client.heard("alerts/store-damaged")


def test_a_real_influxdb_that_comes_back_gets_everything(start_daemon, client, influxdb):
    settings = {"url": influxdb.url, "database": "crankwatch", "alert_after_s": 1}
    influxdb.stop()
    daemon = start_daemon(influxdb=settings)
    for n in range(1, 21):
        client.publish(ships.survey_payload({3: 0.3}, time=f"2026-01-{n:02}T00:00:00Z"))
    client.expect(f"alerts/{KEY}", level="alarm")
    assert "unreachable" in client.expect("monitor/alerts/influxdb", state="active")["message"]
    daemon.kill()
    daemon.start()
    influxdb.start()
    client.expect("monitor/alerts/influxdb", state="returned")
    eventually(lambda: daemon.metric('crankwatch_outbox{destination="influxdb"}') == 0, "draining")
    assert len(influxdb.query("SELECT * FROM deflection")) == 20


def test_a_point_that_real_influxdb_refuses_blocks_no_other(start_daemon, client, influxdb):
    clash = b"survey,vessel=x draught_aft_m=1i 1767225600000000000"
    assert servers.fetch(f"{influxdb.url}/write?db=crankwatch", clash)[0] == 204
    daemon = start_daemon(influxdb={"url": influxdb.url, "database": "crankwatch"})
    condition = {"draught_aft_m": 9.5}
    client.publish(
        ships.survey_payload([0.01] * 6, time="2026-01-01T00:00:00Z", condition=condition)
    )
    assert "conflict" in client.expect("monitor/alerts/influxdb-refused")["message"]
    assert len(influxdb.query("SELECT * FROM deflection")) == 6
    assert daemon.metric('crankwatch_influxdb_points_total{fate="refused"}') == 1
