"""The real daemon, read by a Modbus client that shares no code with it."""

import csv
import re
import socket
import subprocess

import pytest

from crankwatch.times import iso, utc_now
from tests import servers, ships, wires
from tests.servers import eventually

VERTICALS = [0.01, 0.1, 0.26, 0.12, 0.02, -0.03]


class Mbpoll:
    def __init__(self, *link):
        self._link = [str(part) for part in link]

    def run(self, *flags, write=()):
        command = [servers.require("mbpoll"), "-0", "-1", "-o", "5", *map(str, flags), *self._link]
        return subprocess.run([*command, *write], capture_output=True, text=True, timeout=60)

    def read(self, address, count=1, table=4):
        """By address, signed; empty where nothing answers."""
        text = self.run("-r", address, "-c", count, "-t", f"{table}:hex").stdout
        found = re.findall(r"^\[(\d+)\]:\s+0x(\w{4})", text, re.MULTILINE)
        return {int(at): int.from_bytes(bytes.fromhex(word), signed=True) for at, word in found}

    def reads(self, address, value):
        eventually(lambda: self.read(address) == {address: value}, f"{value} at {address}")


@pytest.fixture
def line(tmp_path, keep):
    return keep(wires.NullModem(tmp_path / "ours", tmp_path / "theirs"))


def over_tcp(port):
    return Mbpoll("-m", "tcp", "-p", port, "127.0.0.1")


def over_rtu(line):
    return Mbpoll("-m", "rtu", "-P", "none", line.ends[1].path)


def test_an_alarm_is_read_over_tcp_and_rtu(start_daemon, client, mosquitto, line):
    port = servers.free_port()
    daemon = start_daemon(
        {"running_gear_mass_kg": 7000}, modbus={"port": port, "serial": line.ends[0].path}
    )
    rows = list(csv.DictReader(daemon.command_line("signals").lstrip("\ufeff").splitlines()))
    listed = {row["signal"]: row for row in rows if row["engine"] and not row["bit"]}
    bits = {row["signal"]: int(row["bit"]) for row in rows if row["bit"]}
    tcp, rtu = over_tcp(port), over_rtu(line)
    tcp.reads(3, 1)
    rtu.reads(int(listed["level"]["address"]), int(listed["level"]["unknown"]))

    readings = [
        r for n, mm in enumerate(VERTICALS, 1) for r in ships.throw_readings(n, mm, -mm / 4)
    ]
    client.publish({"time": iso(utc_now()), "readings": readings})
    assessment = client.expect("main/assessment", level="alarm")
    tcp.reads(1, 3)
    for master, table in ((tcp, 4), (tcp, 3), (rtu, 4), (rtu, 3)):
        words = {}
        for start in (0, 300, 400, 500):
            words |= master.read(start, 100, table)
        value = {name: words[int(r["address"])] * float(r["scale"]) for name, r in listed.items()}
        assert (words[1], words[3], value["level"], value["survey_age_days"]) == (3, 1, 3, 0)
        assert words[2] == value["unacknowledged"] > 0
        active = {name for name, bit in bits.items() if int(value["alarm_bits"]) >> bit & 1}
        assert {"alarm", "deflection", "unacknowledged"} <= active
        assert not {"overdue", "incomplete"} & active
        assert value["throw_3_level"] == 3
        for name in listed:
            if figure := re.fullmatch(r"(throw|bearing)_(\d)_(\w+_(?:mm|kn))", name):
                truth = assessment[f"{figure[1]}s"][int(figure[2]) - 1][figure[3]]
                assert value[name] == pytest.approx(truth, abs=0.51 * float(listed[name]["scale"]))

    for master in (tcp, rtu):
        for table, values in ((4, ["0"]), (4, ["0", "0"]), (0, ["1"])):
            assert "Illegal function" in master.run("-r", 1, "-t", table, write=values).stderr
        assert master.read(1) == {1: 3}
    counted = tcp.read(0)
    eventually(lambda: tcp.read(0) != counted, "the counter to move")
    mosquitto.stop()
    rtu.reads(3, 0)
    assert rtu.read(1) == {1: 3}
    with socket.create_connection(("127.0.0.1", port)):
        assert daemon.stop() == 0
    assert "Traceback" not in daemon.log


def test_a_lost_port_raises_an_alert_and_is_opened_again(start_daemon, client, line):
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        port = squatter.getsockname()[1]
        start_daemon(modbus={"port": port, "serial": line.ends[0].path})
        assert f":{port}" in client.expect("monitor/alerts/modbus", level="warning")["detail"]
    client.expect("monitor/alerts/modbus", level="normal")

    line.unplug()
    assert "ours" in client.expect("monitor/alerts/modbus", level="warning")["detail"]
    client.publish(ships.survey_payload(VERTICALS))
    client.expect("main/alerts/vertical-throw-3", level="alarm")
    over_tcp(port).reads(1, 3)
    line.plug()
    client.expect("monitor/alerts/modbus", level="normal")
    over_rtu(line).reads(1, 3)
