"""The units, as far as they can be tested without systemd as process 1."""

import os
import re
import shutil
import socket

import pytest

from tests import servers, ships
from tests.deploy import shipped
from tests.deploy.units import Unit, analyze, traced

UNITS = ("crankwatch.service", "crankwatch-backup.service", "crankwatch-backup.timer")
FOLDER = shipped.DEPLOY / "systemd"
SURVEY = ships.survey_payload({3: 0.3}, time="2026-03-01T08:00:00Z", unit="mm")


def test_systemd_has_no_complaint():
    result = analyze("verify", *(FOLDER / name for name in UNITS))
    assert (result.returncode, result.stdout + result.stderr) == (0, "")


def test_the_same_files_serve_as_templates_ashore(tmp_path):
    for name in UNITS:
        shutil.copy(FOLDER / name, tmp_path / name.replace(".", "@."))
    result = analyze("verify", *(tmp_path / name.replace(".", "@aurora.") for name in UNITS))
    assert (result.returncode, result.stdout + result.stderr) == (0, "")


@pytest.mark.parametrize("name", UNITS[:2])
def test_exposure_is_at_most_2_of_10(name):
    result = analyze("security", "--offline=true", "--threshold=20", FOLDER / name)
    assert result.returncode == 0, result.stdout


@pytest.fixture
def manager(tmp_path, keep):
    """The socket on which systemd would listen."""
    listener = keep(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
    listener.bind(str(tmp_path / "notify"))
    listener.settimeout(servers.PATIENCE_S)
    return listener


def wait_for(manager, state):
    while manager.recv(4096).decode() != state:
        pass


def install(folder, mqtt_settings):
    """The example config with more lines in [mqtt]. Returns the page's port."""
    port = servers.free_port()
    (folder / "secret_mqtt").write_text(shipped.login("crankwatch")[1])
    changes = {
        "/var/lib/crankwatch": folder / "store",
        "/run/credentials/crankwatch.service": folder,
        "[mqtt]\n": f"[web]\nport = {port}\n[mqtt]\n{mqtt_settings}\n",
    }
    (folder / "ship.toml").write_text(shipped.text("systemd/ship.toml", changes))
    return port


def finished_trace(file, process_id):
    ended = re.compile(rf"^{process_id} +\+\+\+ exited", re.MULTILINE)
    servers.eventually(lambda: ended.search(file.read_text()), "the end of the trace")
    return file.read_text()


def test_the_daemon_and_its_broker_work_within_the_unit(tmp_path, manager, influxdb, keep):
    mqtt_port = servers.free_port()
    trends = f'[influxdb]\nurl = "{influxdb.url}"\ndatabase = "crankwatch"'
    web_port = install(tmp_path, f"embedded = true\nport = {mqtt_port}")
    with (tmp_path / "ship.toml").open("a") as config:
        config.write(trends)
    unit = Unit("systemd/crankwatch.service", {"/etc/crankwatch/%i": tmp_path})
    environment = unit.environment | {"NOTIFY_SOCKET": manager.getsockname()}
    daemon = servers.Daemon(tmp_path / "ship.toml", web_port, environment)
    daemon.command = traced(unit.commands[0], tmp_path / "trace")
    keep(daemon)
    wait_for(manager, "READY=1")

    client = keep(servers.Client(mqtt_port, login=shipped.login("crankwatch")))
    client.publish(ships.survey_payload([0.01, 0.02, 0.3, 0.02, 0.01, 0.0]))
    client.expect("alerts/vertical-throw-3", level="alarm")
    servers.eventually(lambda: influxdb.query("SELECT * FROM bearing"), "the trends")
    assert servers.fetch(daemon.url)[0] == 200
    assert daemon.metric("process_resident_memory_bytes") > 0
    for _ in range(3):
        wait_for(manager, "WATCHDOG=1")

    # KillMode=mixed: the signal goes to the daemon alone, whose broker carries the farewell.
    daemon.process.terminate()
    wait_for(manager, "STOPPING=1")
    client.expect("status", "offline")
    assert daemon.process.wait(servers.PATIENCE_S) == 0
    trace = finished_trace(tmp_path / "trace", daemon.process.pid)
    assert "nats-server" in trace
    assert unit.breaches(trace, writable=[tmp_path / "store"]) == set()


def test_a_breach_of_each_limit_is_noticed():
    trace = (
        '1 execve("/bin/x", [], 0) = 0\n'
        "1 setuid(0) = 0\n"
        "1 socket(AF_PACKET, SOCK_RAW, 0) = 3\n"
        '1 openat(AT_FDCWD, "/etc/x", O_WRONLY|O_CREAT, 0600) = 4\n'
        "1 mprotect(0x1000, 4096, PROT_READ|PROT_EXEC) = 0\n"
    )
    assert len(Unit("systemd/crankwatch.service", {}).breaches(trace, writable=[])) == 4


def test_an_operator_needs_no_secret_to_use_the_running_store(tmp_path, keep):
    broker = keep(shipped.ship_broker(tmp_path / "broker"))
    daemon = keep(
        servers.Daemon(tmp_path / "ship.toml", install(tmp_path, f"port = {broker.port}"))
    )
    panel = keep(broker.client("panel"))
    (tmp_path / "secret_mqtt").unlink()
    (tmp_path / "survey.json").write_bytes(SURVEY)

    daemon.command_line("import", tmp_path / "survey.json")
    panel.expect("alerts/vertical-throw-3", state="active")
    assert "the daemon is running" in daemon.command_line("status")
    daemon.command_line("acknowledge", "vertical-throw-3", "--by", "chief")
    panel.expect("alerts/vertical-throw-3", state="acknowledged", by="chief")
    daemon.command_line("backup", "--out", tmp_path / "copy.db")
    assert (tmp_path / "copy.db").read_bytes().startswith(b"SQLite format 3")


def test_the_backup_keeps_the_newest_seven(tmp_path):
    install(tmp_path, "")
    (tmp_path / "survey.json").write_bytes(SURVEY)
    servers.crankwatch("import", tmp_path / "survey.json", "--config", tmp_path / "ship.toml")
    backups = tmp_path / "backups"
    backups.mkdir()
    old = [f"crankwatch-2020010{day}T000000Z.db" for day in range(1, 9)]
    for name in (*old, "before-docking.db"):
        (backups / name).touch()

    unit = Unit("systemd/crankwatch-backup.service", {"/etc/crankwatch/%i": tmp_path})
    for command in unit.commands:
        trace = tmp_path / "trace"
        shipped.run(
            *traced(command, trace), cwd=backups, env=os.environ | unit.environment, check=True
        )
        assert unit.breaches(trace.read_text(), writable=[tmp_path / "store", backups]) == set()
    *kept, newest = sorted(backups.iterdir())
    assert [file.name for file in kept] == ["before-docking.db", *old[2:]]
    assert newest.read_bytes().startswith(b"SQLite format 3")
