"""The ship's broker, from the shipped config and access list."""

import pytest

from tests import servers, ships
from tests.deploy import rights, shipped

READINGS = "crankwatch/aurora/main/readings"
COMMANDS = "crankwatch/aurora/main/commands"
REJECTED = "crankwatch/aurora/main/rejected"
PLAIN = "crankwatch/aurora/main/throws/3/T"
STATUS = "crankwatch/aurora/status"
PROBES = {"crankwatch/aurora/monitor/readings", "crankwatch/aurora/monitor/commands"}
RESULTS = {
    STATUS,
    "crankwatch/aurora/main/assessment",
    "crankwatch/aurora/main/running",
    "crankwatch/aurora/main/alerts/vertical-throw-3",
    "crankwatch/aurora/monitor/alerts/disk",
    REJECTED,
}


@pytest.fixture
def broker(tmp_path, keep):
    return keep(shipped.ship_broker(tmp_path / "broker"))


def test_each_user_reaches_only_those_it_should(broker, keep):
    users = {
        user: keep(rights.Prober(broker.port, shipped.login(user)))
        for user in ("gauge", "crankwatch", "panel")
    }
    topics = {READINGS, PLAIN, COMMANDS, *PROBES, *RESULTS, "aboard/aurora/link", "ballast/pump"}
    assert rights.who_hears_whom(users, topics) == {
        ("gauge", "crankwatch"): {READINGS, PLAIN, "crankwatch/aurora/monitor/readings"},
        ("panel", "crankwatch"): {COMMANDS, "crankwatch/aurora/monitor/commands"},
        ("crankwatch", "panel"): RESULTS,
        ("crankwatch", "crankwatch"): PROBES | RESULTS - {STATUS, REJECTED},
        ("crankwatch", "gauge"): {REJECTED},
    }


@pytest.mark.parametrize("login", [None, ("gauge", "wrong"), ("stranger", "password-of-gauge")])
def test_nobody_gets_in_without_a_password(broker, login):
    with pytest.raises(ConnectionRefusedError, match="Not authorized"):
        rights.Prober(broker.port, login)


def test_gauge_daemon_and_panel_do_their_jobs(broker, start_daemon, keep, tmp_path):
    start_daemon(mqtt=broker.settings(tmp_path))
    gauge, panel = keep(broker.client("gauge")), keep(broker.client("panel"))
    panel.expect("status", "online")
    gauge.publish(b" " * 1_500_000)
    assert "size limit" in gauge.expect("rejected")["reason"]
    gauge.publish(ships.survey_payload({3: 0.3}))
    panel.expect("alerts/vertical-throw-3", level="alarm", state="active")
    panel.publish({"action": "acknowledge", "key": "vertical-throw-3", "by": "2/E"}, COMMANDS)
    panel.expect("alerts/vertical-throw-3", state="acknowledged")
    gauge.publish(ships.survey_payload({3: 0.1}, running=True))
    assert panel.expect("main/running")["running"]


def test_a_long_backlog_survives_a_restart_of_the_broker(broker, start_daemon, tmp_path):
    daemon = start_daemon(mqtt=broker.settings(tmp_path))
    daemon.stop()

    def send(angles):
        with broker.client("gauge") as gauge:
            for angle in angles:
                reading = {"throw": 1, "angle_deg": angle / 10, "value": 0}
                sent = gauge.publish({"survey": "long", "readings": [reading]}, wait=False)
            sent.wait_for_publish(servers.PATIENCE_S)

    # More than the 1,000 that Mosquitto keeps by default.
    send(range(1200))
    broker.stop()
    broker.start()
    send(range(1200, 1300))
    daemon.start()
    accepted = 'crankwatch_messages_total{fate="accepted"}'
    servers.eventually(lambda: daemon.metric(accepted) == 1300, "the whole backlog")


def test_the_tls_listener_serves_the_same_users(tmp_path, keep):
    broker, port = shipped.ship_broker(tmp_path / "broker"), servers.free_port()
    shipped.certify(tmp_path, "broker", "127.0.0.1")
    changes = {"8883": f"{port} 127.0.0.1", "/etc/mosquitto/certs/broker": tmp_path / "127.0.0.1"}
    (broker.folder / "conf.d/tls.conf").write_text(shipped.text("mosquitto/tls.conf", changes))
    keep(broker)
    servers.eventually(lambda: servers.listening(port), "the TLS listener")
    users = {
        "gauge": keep(rights.Prober(port, shipped.login("gauge"), shipped.tls(tmp_path))),
        "crankwatch": keep(rights.Prober(broker.port, shipped.login("crankwatch"))),
    }
    heard = rights.who_hears_whom(users, {READINGS, COMMANDS})
    assert heard == {("gauge", "crankwatch"): {READINGS}}
