"""Passwords and TLS, against real servers."""

import ssl
import subprocess

import pytest
import trustme

from tests import servers, ships
from tests.servers import eventually

SECRET = "c0rrect-h0rse"


@pytest.fixture
def authority(tmp_path):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    trustme.CA().cert_pem.write_to_path(tmp_path / "other-ca.pem")
    for name, identity in (("server", "127.0.0.1"), ("client", "crankwatch")):
        issued = authority.issue_cert(identity)
        issued.private_key_and_cert_chain_pem.write_to_path(tmp_path / f"{name}.pem")
    return authority


@pytest.fixture
def guarded_broker(tmp_path, authority, keep):
    passwords = tmp_path / "passwords"
    subprocess.run(
        [servers.require("mosquitto_passwd"), "-b", "-c", passwords, "cw", SECRET], check=True
    )
    (tmp_path / "secret").write_text(SECRET + "\n")
    settings = (
        f"cafile {tmp_path}/ca.pem\ncertfile {tmp_path}/server.pem\nkeyfile {tmp_path}/server.pem\n"
        f"require_certificate true\npassword_file {passwords}"
    )
    return keep(servers.Mosquitto(tmp_path / "mosquitto", settings))


def mqtt_table(broker, **changes):
    files = {"ca_file": "ca.pem", "cert_file": "client.pem", "password_file": "secret"}
    return {"port": broker.port, "tls": True, "username": "cw"} | files | changes


def test_mqtt_over_tls_with_a_password(start_daemon, guarded_broker, tmp_path, keep):
    daemon = start_daemon(mqtt=mqtt_table(guarded_broker))
    context = ssl.create_default_context(cafile=tmp_path / "ca.pem")
    context.load_cert_chain(tmp_path / "client.pem")
    client = keep(servers.Client(guarded_broker.port, login=("cw", SECRET), tls=context))
    for n in range(200):
        client.publish(ships.survey_payload({3: 0.3}, survey=n), wait=False)
    client.expect("main/assessment", survey="199", level="alarm")
    assert SECRET not in daemon.log


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"password_file": None, "password_env": "WRONG"}, "not authori"),
        ({"ca_file": "other-ca.pem"}, "certificate verify failed"),
    ],
)
def test_a_wrong_password_or_an_unknown_broker_is_named(
    start_daemon, guarded_broker, changes, words
):
    table = mqtt_table(guarded_broker, **changes)
    daemon = start_daemon(mqtt=table, env={"WRONG": SECRET + "?"}, healthy=False)
    eventually(lambda: words in daemon.log.lower(), words)
    assert servers.fetch(f"{daemon.url}/healthz")[0] == 503
    assert SECRET not in daemon.log


def test_the_embedded_broker_takes_a_password(start_daemon, keep):
    port = servers.free_port()
    mqtt = {"embedded": True, "port": port, "username": "cw", "password_env": "SECRET"}
    daemon = start_daemon(mqtt=mqtt, env={"SECRET": SECRET})
    keep(servers.Client(port, login=("cw", SECRET))).expect("status", "online")
    refused = servers.crankwatch(
        "simulate", "--config", daemon.config_file, env={"SECRET": "wrong"}
    )
    assert (refused.returncode, "not authori" in refused.stderr.lower()) == (2, True)


@pytest.mark.parametrize(
    ("changes", "words"),
    [({}, None), ({"password_env": "WRONG"}, "401"), ({"ca_file": "other-ca.pem"}, "certificate")],
)
def test_influxdb_over_tls_with_a_password(
    start_daemon, client, authority, tmp_path, keep, changes, words
):
    plain = keep(servers.InfluxDb(tmp_path / "influxdb"))
    plain.query("CREATE DATABASE crankwatch")
    plain.query(f"CREATE USER cw WITH PASSWORD '{SECRET}' WITH ALL PRIVILEGES")
    plain.stop()
    tls = f'auth-enabled = true\nhttps-enabled = true\nhttps-certificate = "{tmp_path}/server.pem"'
    guarded = keep(servers.InfluxDb(tmp_path / "influxdb", tls))
    settings = {
        "url": guarded.url.replace("http", "https"),
        "database": "crankwatch",
        "username": "cw",
        "password_env": "RIGHT",
        "ca_file": "ca.pem",
        "alert_after_s": 0.1,
    }
    daemon = start_daemon(influxdb=settings | changes, env={"RIGHT": SECRET, "WRONG": SECRET + "?"})
    client.publish(ships.survey_payload([0.01] * 6))
    if words:
        assert words in client.expect("monitor/alerts/influxdb")["message"]
    else:
        eventually(
            lambda: daemon.metric('crankwatch_influxdb_points_total{fate="written"}'), "a write"
        )
    guarded.stop()
    assert SECRET not in daemon.log + guarded.log + str(client.messages)
    reopened = keep(servers.InfluxDb(tmp_path / "influxdb"))
    assert len(reopened.query("SELECT * FROM deflection")) == (0 if words else 6)
