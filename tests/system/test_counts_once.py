"""A message counts once: on either broker, under a backlog, and across a bridge."""

import json
import shutil
import signal
import time

import pytest

from tests import servers, ships
from tests.servers import eventually
from tests.system.test_nothing_lost import journal

BAD = ships.survey_payload({3: 0.3}, survey="a")
KEY = "vertical-throw-3"
MAIN = "crankwatch/aurora/main"


def publish_all(client, payloads):
    receipts = [client.publish(payload, wait=False) for payload in payloads]
    eventually(receipts[-1].is_published, "the broker")


@pytest.mark.parametrize("named", [True, False])
def test_a_burst_and_its_corrections_while_the_daemon_stalls(start_daemon, mqtt, tmp_path, named):
    daemon, head = start_daemon(mqtt=mqtt), {"survey": "a"} if named else {}
    sent = [
        json.dumps(head | {"readings": [{"throw": 1 + n % 6, "angle_deg": n // 6, "value": value}]})
        for value in (0.2, 0.0)
        for n in range(1500)
    ]
    with servers.Client(mqtt["port"], ["nothing"]) as gauge:
        publish_all(gauge, sent[:1000])
        daemon.process.send_signal(signal.SIGSTOP)
        publish_all(gauge, sent[1000:2500])
        time.sleep(1.5)
        daemon.process.send_signal(signal.SIGCONT)
        publish_all(gauge, sent[2500:])
    eventually(lambda: daemon.count("accepted") >= len(sent), "the burst")
    assert [payload.decode() for payload in journal(tmp_path)] == sent


def test_the_same_bytes_sent_twice_are_two_readings(start_daemon, mqtt, tmp_path):
    daemon, sent = start_daemon(mqtt=mqtt), ships.survey_payload({3: 0.01})
    for count in (1, 2, 3):
        with servers.Client(mqtt["port"], ["nothing"]) as gauge:
            gauge.publish(sent, qos=count % 2)
            eventually(lambda count=count: len(journal(tmp_path)) == count, "the reading")
        daemon.kill()
        if mqtt.get("embedded"):
            eventually(lambda: not servers.listening(mqtt["port"]), "the broker to die")
        daemon.start()


def test_a_withdrawn_survey_that_is_retained_stays_out(start_daemon, mqtt):
    daemon = start_daemon(mqtt=mqtt)
    with servers.Client(mqtt["port"]) as client:
        client.publish(BAD)
        client.expect(f"alerts/{KEY}", state="active")
        client.publish(ships.survey_payload([0] * 6, survey="wrong"), retain=True)
        client.expect("assessment", survey="wrong")
        client.publish({"action": "withdraw", "survey": "wrong", "by": "chief"}, f"{MAIN}/commands")
        client.expect("assessment", survey="a")
    daemon.stop()
    daemon.start()
    with servers.Client(mqtt["port"]) as client:
        client.publish(ships.survey_payload({1: 0.01}, survey="later"))
        client.expect("assessment", survey="later")
    assert [one["survey"] for one in daemon.surveys()] == ["a", "later"]
    assert daemon.alerts()[KEY].level == "alarm"


def test_a_gauge_that_retains_everything_can_correct_back(start_daemon, client):
    start_daemon()
    for vertical, level in ((0.3, "alarm"), (0.0, "normal"), (0.3, "alarm")):
        client.publish(ships.survey_payload({3: vertical}, survey="a"), retain=True)
        client.expect(f"alerts/{KEY}", level=level)


def test_a_bridges_replay_does_not_undo_a_correction(start_daemon, mosquitto, tmp_path, keep):
    bridge = (
        f"allow_anonymous true\nconnection shore\naddress 127.0.0.1:{mosquitto.port}\n"
        "cleansession false\ntopic crankwatch/aurora/+/readings out 1"
    )
    ashore, aboard = start_daemon(), keep(servers.Mosquitto(tmp_path / "ship", bridge))
    with servers.Client(aboard.port) as gauge:
        gauge.publish(ships.survey_payload({3: 0.0}, survey="a"), retain=True)
        gauge.publish(BAD)
    eventually(lambda: KEY in ashore.alerts(), "the correction")
    repeats = ashore.count("duplicate")
    aboard.stop()
    aboard.start()
    eventually(lambda: ashore.count("duplicate") > repeats, "the replay")
    assert ashore.alerts()[KEY].level == "alarm"


def test_a_broker_that_goes_back_to_its_last_save_undoes_nothing(start_daemon, mosquitto, tmp_path):
    daemon, saved = start_daemon(), tmp_path / "mosquitto/mosquitto.db"
    daemon.stop()
    with servers.Client(mosquitto.port) as gauge:
        gauge.publish(ships.survey_payload({3: 0.0}, survey="a"))
    mosquitto.process.send_signal(signal.SIGUSR1)
    eventually(saved.exists, "the broker to save")
    daemon.start()
    with servers.Client(mosquitto.port) as client:
        client.publish(BAD)
        client.expect(f"alerts/{KEY}", level="alarm")
    mosquitto.kill()
    mosquitto.start()
    eventually(lambda: daemon.count("duplicate"), "what it had saved")
    assert daemon.alerts()[KEY].level == "alarm"


def test_readings_under_the_vessels_old_name_are_kept_and_told_of(start_daemon, mqtt):
    mqtt |= {"client_id": "fixed"}
    daemon = start_daemon(mqtt=mqtt)
    with servers.Client(mqtt["port"]) as client:
        client.publish(BAD)
        client.expect(f"alerts/{KEY}")
    daemon.stop()
    daemon = start_daemon(mqtt=mqtt, vessel="borealis")
    with servers.Client(mqtt["port"]) as client:
        client.publish(BAD)
        assert "aurora" in client.expect("borealis/monitor/alerts/refused-vessel")["message"]
        assert [(one.engine, one.payload) for one in daemon.refused()] == [("main", BAD)]
        eventually(
            lambda: client.heard(f"aurora/main/alerts/{KEY}")[-1] == "", "the old alarm to go"
        )


def test_a_restored_backup_ends_what_the_broker_still_shows(start_daemon, mqtt, tmp_path):
    daemon = start_daemon(mqtt=mqtt)
    daemon.stop()
    shutil.copy(tmp_path / "var/crankwatch.db", tmp_path / "backup")
    daemon.start()
    with servers.Client(mqtt["port"]) as client:
        client.publish(BAD)
        client.expect(f"alerts/{KEY}", state="active")
        client.expect("assessment")
    daemon.stop()
    shutil.copy(tmp_path / "backup", tmp_path / "var/crankwatch.db")
    daemon.start()

    def shown():
        with servers.Client(mqtt["port"], [f"{MAIN}/#"]) as panel:
            eventually(lambda: panel.heard(KEY), "the retained alert")
            time.sleep(0.2)
            return {payload and payload.get("state") for _, payload in panel.messages}

    eventually(lambda: shown() == {"cleared"}, "every alert to end, and the assessment to go")


def test_plain_numbers_make_a_survey(start_daemon, mqtt, keep):
    daemon = start_daemon({"gauge": {"unit": "0.01mm"}}, mqtt=mqtt)
    client = keep(servers.Client(mqtt["port"]))
    sent = {"B1": b"0", "P": b"+15\r\n", "t": b"30,0", "90": b" 1.5e1\0", "B2": b"-.0"}
    for position, payload in sent.items():
        client.publish(payload, f"{MAIN}/throws/3/{position}")
    client.expect(f"alerts/{KEY}", level="alarm")
    eventually(lambda: daemon.count("accepted") == 5, "the whole throw")
    assert daemon.surveys()[0]["throws"][0]["vertical_mm"] == pytest.approx(0.3)
    for topic, payload, cause in (
        ("3/T", b"0.3 mm", "plain number"),
        ("3/T", b"nan", "plain number"),
        ("x/T", b"1", "not a number"),
        ("7/T", b"1", "unknown throw"),
        ("3/Q", b"1", "position 'Q'"),
    ):
        client.publish(payload, f"{MAIN}/throws/{topic}")
        assert cause in client.expect("main/rejected")["reason"]
