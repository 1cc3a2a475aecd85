"""Ships and the shore, from the shipped files: real brokers and daemons, and a link that is cut."""

import json
import shutil
import urllib.request
from dataclasses import dataclass
from itertools import groupby

import pytest

from crankwatch.config import load_config
from crankwatch.store.history import open_history
from tests import servers, ships
from tests.deploy import rights, shipped
from tests.deploy.link import Link
from tests.servers import eventually

ACCEPTED = 'crankwatch_messages_total{fate="accepted"}'
DUPLICATE = 'crankwatch_messages_total{fate="duplicate"}'
ALERT = "main/alerts/vertical-throw-3"


@dataclass
class Ship:
    name: str
    broker: shipped.Broker
    link: Link

    def read(self, verticals, **fields):
        """A survey, one reading a message. Returns how many messages that was."""
        readings = json.loads(ships.survey_payload(verticals))["readings"]
        with self.broker.client("gauge") as gauge:
            for reading in readings:
                topic = f"crankwatch/{self.name}/main/readings"
                gauge.publish({"readings": [reading]} | fields, topic)
        return len(readings)


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    shipped.certify(folder, "broker", "127.0.0.1")
    for name in ("aurora", "borealis"):
        shipped.certify(folder, "vessel", name)
    return folder


@pytest.fixture
def ships_port():
    return servers.free_port()


@pytest.fixture
def shore(tmp_path, keep, certificates, ships_port):
    port = servers.free_port()
    changes = {
        "listener 1883": f"listener {port}",
        "listener 8883": f"listener {ships_port} 127.0.0.1",
        "/etc/mosquitto/certs": certificates,
        "shore.example.com": "127.0.0.1",
    }
    broker = keep(shipped.Broker(tmp_path / "shore", "fleet", port, changes))
    eventually(lambda: servers.listening(ships_port), "the ships' listener")
    return broker


@pytest.fixture
def office(shore, keep):
    return keep(shore.client("office"))


@pytest.fixture
def launch(tmp_path, keep, certificates, shore, ships_port):
    """A ship whose link has never been up."""

    def ship(name):
        link, broker = keep(Link(ships_port)), shipped.ship_broker(tmp_path / name)
        changes = {
            "aurora": name,
            "shore.example.com:8883": f"127.0.0.1:{link.port}",
            "/etc/mosquitto/certs": certificates,
            "restart_timeout 300": "restart_timeout 1",
        }
        bridge = shipped.text("fleet/bridge.conf", changes)
        (broker.folder / "conf.d/bridge.conf").write_text(bridge)
        return Ship(name, keep(broker), link)

    return ship


@pytest.fixture
def daemon_ashore(tmp_path, keep, shore):
    def start(name, database):
        port, config = servers.free_port(), tmp_path / f"{name}-ashore.toml"
        password_file = shore.settings(tmp_path)["password_file"]
        changes = {
            "/var/lib/crankwatch": tmp_path / "stores",
            "/run/credentials/crankwatch@aurora.service/secret_mqtt": password_file,
            "http://127.0.0.1:8086": database.url,
            "aurora": name,
            "port = 1883": f"port = {shore.port}",
            "port = 8081": f"port = {port}",
        }
        config.write_text(shipped.text("fleet/ship.toml", changes))
        return keep(servers.Daemon(config, port))

    return start


def black_out(broker):
    """Kill it once it has saved, which it does every second, and start it again."""
    store = broker.folder / "mosquitto.db"
    # Twice, since the first save may have begun before the last message.
    for _ in range(2):
        store.unlink(missing_ok=True)
        eventually(store.exists, "the broker to save")
    broker.kill()
    broker.start()


def on(client, topic):
    return [payload for heard, payload in client.messages if heard == topic]


def verticals(influxdb, throw):
    query = f"SELECT vessel, vertical_mm FROM deflection WHERE throw = '{throw}'"
    return {(r["vessel"], r["time"], round(r["vertical_mm"], 4)) for r in influxdb.query(query)}


def test_what_a_cut_holds_up_arrives_and_counts_once(
    launch, office, daemon_ashore, influxdb, start_daemon, tmp_path, keep
):
    ship, ashore = launch("aurora"), daemon_ashore("aurora", influxdb)
    aboard = start_daemon(mqtt=ship.broker.settings(tmp_path))
    ship.link.restore()
    office.expect("aboard/aurora/status", "online")
    ship.link.cut()
    office.expect("aboard/aurora/link", "0")

    # No survey ids: the stated times alone must keep the surveys apart.
    with ship.broker.client("panel") as panel:
        sent = ship.read({3: 0.3}, time="2026-03-01T08:00:00Z")
        panel.expect(ALERT, level="alarm")
    black_out(ship.broker)
    panel = keep(ship.broker.client("panel"))
    sent += ship.read({3: 0.01}, time="2026-03-05T08:00:00Z")
    panel.expect(ALERT, state="returned")
    assert ashore.metric(ACCEPTED) == 0

    ship.link.restore()
    # The alarm came and went during the cut, and the office still learns of it.
    office.expect(f"aboard/aurora/{ALERT}", level="alarm")
    office.expect(f"aboard/aurora/{ALERT}", state="returned")
    expected = {("aurora", "2026-03-01T08:00:00Z", 0.3), ("aurora", "2026-03-05T08:00:00Z", 0.01)}
    eventually(lambda: verticals(influxdb, 3) == expected, "both surveys ashore")
    assert ashore.metric(ACCEPTED) == sent
    # Mosquitto repeats a retained result, but never after a newer one.
    changes = [alert for alert, _ in groupby(on(office, f"aboard/aurora/{ALERT}"))]
    assert all(changes.count(alert) == 1 for alert in changes)
    assert changes[-1]["state"] == "returned"
    # Nothing came back to the ship.
    assert aboard.metric(ACCEPTED) == sent
    assert on(office, "aboard/aurora/link")[-1] == on(panel, "aboard/aurora/link")[-1] == "1"


def test_readings_sent_again_for_a_lost_answer_count_once(launch, office, daemon_ashore, influxdb):
    ship, ashore = launch("aurora"), daemon_ashore("aurora", influxdb)
    ship.link.restore()
    sent = ship.read({1: 0.01}, survey="a", time="2026-03-01T08:00:00Z")
    eventually(lambda: ashore.metric(ACCEPTED) == sent, "the first throw")
    ship.link.loses_answers = True
    unanswered = ship.read({2: 0.02}, survey="a", time="2026-03-01T08:10:00Z")
    eventually(lambda: ashore.metric(ACCEPTED) == sent + unanswered, "the second throw")
    ship.link.cut()
    ship.link.restore()
    eventually(lambda: ashore.metric(DUPLICATE) >= unanswered, "the bridge to send them again")
    assert ashore.metric(ACCEPTED) == sent + unanswered


def test_two_vessels_stay_apart_in_one_database(launch, daemon_ashore, influxdb):
    time = "2026-03-01T08:00:00Z"
    for name, vertical in (("aurora", 0.05), ("borealis", -0.08)):
        ship = launch(name)
        daemon_ashore(name, influxdb)
        ship.read({3: vertical}, survey="spring", time=time)
        ship.link.restore()
    expected = {("aurora", time, 0.05), ("borealis", time, -0.08)}
    eventually(lambda: verticals(influxdb, 3) == expected, "both vessels")


def test_the_shore_config_serves_victoria_metrics_too(launch, daemon_ashore, tmp_path, keep):
    database = keep(servers.VictoriaMetrics(tmp_path / "victoria"))
    ship = launch("aurora")
    daemon_ashore("aurora", database)
    ship.link.restore()
    with ship.broker.client("gauge") as gauge:
        gauge.publish(ships.survey_payload({3: 0.05}, time="2026-03-01T08:00:00Z"))
    selector = 'deflection_vertical_mm{vessel="aurora",throw="3"}'
    (series,) = eventually(lambda: database.series(selector), "the point")
    assert series["values"] == [pytest.approx(0.05)]


def test_the_two_daemons_keep_to_their_own_topics(
    launch, office, daemon_ashore, influxdb, start_daemon, tmp_path, keep
):
    ship = launch("aurora")
    daemon_ashore("aurora", influxdb)
    aboard = start_daemon(mqtt=ship.broker.settings(tmp_path))
    panel = keep(ship.broker.client("panel"))
    ship.link.restore()
    ship.read({3: 0.3}, survey="a")
    topics = (f"aboard/aurora/{ALERT}", f"crankwatch/aurora/{ALERT}")
    eventually(lambda: all(on(office, topic) for topic in topics), "both daemons' alerts")

    acknowledgement = {"action": "acknowledge", "key": "vertical-throw-3", "by": "office"}
    office.publish(acknowledgement, "crankwatch/aurora/main/commands")
    office.expect(f"crankwatch/aurora/{ALERT}", state="acknowledged")
    aboard.stop()
    office.expect("aboard/aurora/status", "offline")
    assert on(office, "crankwatch/aurora/status") == ["online"]
    assert {alert["state"] for alert in panel.heard(ALERT)} == {"active"}


def test_the_largest_message_aboard_does_not_jam_the_bridge(launch, daemon_ashore, influxdb):
    ship, ashore = launch("aurora"), daemon_ashore("aurora", influxdb)
    with ship.broker.client("gauge") as gauge:
        gauge.publish(b" " * 1_999_900)
    sent = ship.read({3: 0.05}, survey="a")
    ship.link.restore()
    eventually(lambda: ashore.metric(ACCEPTED) == sent, "the readings behind it")


def test_each_vessel_keeps_to_its_own_topics(shore, ships_port, certificates, keep):
    users = {
        user: keep(rights.Prober(shore.port, shipped.login(user), client_id=user))
        for user in ("crankwatch", "office")
    }
    # Each states the daemon's client id, which would throw the daemon off if it counted.
    for name in ("aurora", "borealis"):
        context = shipped.tls(certificates, name)
        users[name] = keep(rights.Prober(ships_port, tls=context, client_id="crankwatch"))
    readings, commands = "crankwatch/aurora/main/readings", "crankwatch/aurora/main/commands"
    from_aboard = {"aboard/aurora/link", "aboard/aurora/record", f"aboard/aurora/{ALERT}"}
    from_ashore = {"crankwatch/aurora/status", f"crankwatch/aurora/{ALERT}"}
    assert rights.who_hears_whom(users, {readings, commands} | from_aboard | from_ashore) == {
        ("aurora", "crankwatch"): {readings, "aboard/aurora/record"},
        ("aurora", "office"): {readings} | from_aboard,
        ("crankwatch", "office"): from_ashore,
        ("crankwatch", "crankwatch"): {f"crankwatch/aurora/{ALERT}"},
        ("office", "crankwatch"): {commands},
        ("office", "office"): {commands},
    }


def test_a_vessel_can_be_shut_out(shore, ships_port, certificates, keep):
    shore.stop()
    acl = shipped.text("fleet/acl", {"#user": "user", "#topic": "topic"})
    (shore.folder / "acl").write_text(acl)
    shore.start()
    users = {"office": keep(rights.Prober(shore.port, shipped.login("office")))}
    for name in ("aurora", "borealis"):
        users[name] = keep(rights.Prober(ships_port, tls=shipped.tls(certificates, name)))
    heard = rights.who_hears_whom(users, {"aboard/aurora/link", "aboard/borealis/link"})
    assert heard == {("aurora", "office"): {"aboard/aurora/link"}}


@pytest.mark.parametrize("name", [None, "aurora"])
def test_only_the_fleets_certificates_get_in(shore, ships_port, certificates, tmp_path, name):
    shipped.certify(tmp_path, "vessel", "aurora")
    shutil.copy(certificates / "fleet-ca.crt", tmp_path)
    with pytest.raises(OSError):  # noqa: PT011  Whether TLS or MQTT tells first is a race.
        rights.Prober(ships_port, shipped.login("office"), shipped.tls(tmp_path, name))
    eventually(lambda: "certificate" in shore.log, "the reason in the log")


@pytest.mark.parametrize("name", ["crankwatch", "office", "a/b", "+", "", "aurora"])
def test_no_certificate_is_made_for_a_name_that_is_taken_or_unsafe(certificates, name):
    before = {file: file.read_bytes() for file in certificates.iterdir()}
    result = shipped.run(shipped.DEPLOY / "fleet/certify.sh", "vessel", name, cwd=certificates)
    assert (result.returncode, result.stderr.split(":")[0]) == (2, name)
    assert {file: file.read_bytes() for file in certificates.iterdir()} == before


def history_of(daemon):
    """All that a person can read back, as both daemons should hold it."""
    with open_history(load_config(daemon.config_file)) as history:
        references = [survey.id for survey in history.references("main")]
        return list(history.assessments()), references, history.changes("main")


def test_all_that_is_entered_aboard_gives_the_same_history_ashore(
    launch, daemon_ashore, influxdb, start_daemon, tmp_path
):
    ship, ashore = launch("aurora"), daemon_ashore("aurora", influxdb)
    as_ashore = {"gauge": None, "crank_angles_deg": None}
    aboard = start_daemon(as_ashore, mqtt=ship.broker.settings(tmp_path))

    def type_in(verticals, **fields):
        body = ships.survey_payload(verticals, **fields)
        headers = {"Content-Type": "application/json", "Origin": aboard.url}
        request = urllib.request.Request(f"{aboard.url}/api/engines/main/readings", body, headers)
        status, answer = servers.fetch(request)
        assert status == 200, answer

    type_in([0.01] * 6, survey="dock", time="2026-03-01T08:00:00Z", note="Ærø")
    ship.link.restore()
    eventually(lambda: ashore.count("accepted") == 1, "the first survey")
    ship.link.cut()

    aboard.command_line("reference", "dock")
    type_in([0.2] * 6, survey="wrong", time="2026-03-02T08:00:00Z")
    aboard.command_line("withdraw", "wrong", "--note", "The generator's")
    sheet = tmp_path / "sheet.json"
    sheet.write_bytes(ships.survey_payload([0.02] * 6, time="2026-02-01T08:00:00Z", unit="mm"))
    aboard.command_line("import", sheet)
    aboard.command_line("record-work", "realigned")
    # With neither id nor time, and the same value twice over.
    taken = aboard.count("accepted") + ship.read({3: 0.3}) + 2
    with ship.broker.client("gauge") as gauge:
        for _ in range(2):
            gauge.publish("0.0", "crankwatch/aurora/main/throws/1/T")
    eventually(lambda: aboard.count("accepted") == taken, "the gauge's readings")
    (leader,) = [
        a.key for a in aboard.alerts("main").values() if a.level == "alarm" and not a.part_of
    ]
    aboard.command_line("acknowledge", leader)
    black_out(ship.broker)

    ship.link.restore()
    eventually(lambda: history_of(ashore) == history_of(aboard), "the same history")
    assert len(history_of(ashore)[0]) == 3
    assert ashore.alerts("main")[leader].state == "active"

    # Neither lost answers nor the whole record over again adds anything.
    accepted, repeats = ashore.count("accepted"), ashore.count("duplicate")
    ship.link.loses_answers = True
    aboard.command_line("resend")
    eventually(lambda: ashore.count("duplicate") >= repeats + accepted, "the record again")
    ship.link.cut()
    ship.link.restore()
    eventually(lambda: ashore.count("duplicate") >= repeats + 2 * accepted, "the bridge's repeat")
    assert (ashore.count("accepted"), ashore.count("rejected")) == (accepted, 0)
    assert history_of(ashore) == history_of(aboard)
    assert not ashore.alerts("monitor")


def test_readings_that_crossed_before_the_record_count_once(
    launch, daemon_ashore, influxdb, start_daemon, tmp_path
):
    ship, ashore = launch("aurora"), daemon_ashore("aurora", influxdb)
    bridge = ship.broker.folder / "conf.d/bridge.conf"
    whole = bridge.read_text()
    bridge.write_text(whole.replace("topic record", "#"))
    ship.broker.stop()
    (ship.broker.folder / "mosquitto.db").unlink()
    ship.broker.start()
    aboard = start_daemon(mqtt=ship.broker.settings(tmp_path))
    ship.link.restore()
    sent = ship.read({3: 0.3})
    eventually(lambda: ashore.count("accepted") == aboard.count("accepted") == sent, "both")

    ship.broker.stop()
    bridge.write_text(whole)
    ship.broker.start()
    eventually(lambda: ashore.count("duplicate") >= sent, "the record")
    ship.read({3: 0.3})
    eventually(lambda: ashore.count("duplicate") >= 2 * sent, "the gauge's own messages")
    eventually(lambda: ashore.count("accepted") == 2 * sent, "the same readings anew")
