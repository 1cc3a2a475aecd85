"""`crankwatch gauge` with a simulated dial, a real broker and the real daemon."""

import json
import subprocess
import sys

import pytest

from crankwatch.dial.draft import Draft, steps_of
from crankwatch.dial.folder import Folder
from crankwatch.times import utc_now
from tests import servers, ships, wires
from tests.servers import eventually

VERTICALS = [0.01, 0.1, 0.26, 0.12, 0.02, -0.03]
HORIZONTALS = [0.0, 0.01, -0.02, 0.03, 0.0, 0.01]


def values(throw):
    readings = ships.throw_readings(throw, VERTICALS[throw - 1], HORIZONTALS[throw - 1])
    return [1.5 + reading["value"] for reading in readings]


class Engineer:
    def __init__(self, config_file, dial, *flags):
        self._dial, self._seen = dial, 0
        self._screen = config_file.with_name("screen")
        command = [sys.executable, "-m", "crankwatch", "gauge", "--config", config_file]
        command += ["--port", dial.path, "--least-gap", "0", *flags]
        with self._screen.open("wb") as screen:
            self.process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=screen, stderr=screen, bufsize=0
            )

    def sees(self, text):
        def place():
            ended = self.process.poll() is not None
            screen = " ".join(self._screen.read_text().split())
            assert text in screen[self._seen :] or not ended, screen
            return screen.find(text, self._seen) + 1

        self._seen = eventually(place, repr(text))

    def types(self, text):
        self.process.stdin.write(f"{text}\n".encode())

    def reads(self, shown):
        for value in shown:
            self._dial.send(f"DT10000{value:+012.3f}M\r".encode())
            self.sees(f"{round(value, 3):+.4f} mm")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def dial(tmp_path, keep):
    return keep(wires.Socket(tmp_path / "dial"))


def test_a_survey_reaches_its_alert_through_every_mishap(start_daemon, mosquitto, dial, keep):
    daemon = start_daemon()
    flags = ("--dial", "u-wave", "--draught-aft-m", "11.2")
    engineer = keep(Engineer(daemon.config_file, dial, *flags))
    engineer.sees("is open")
    engineer.reads(values(1)[:2])
    dial.send(b"ST1000100009233899\rDT10000+00\xff0001.9M\r")
    engineer.sees("Not understood")
    engineer.reads([1.9])
    engineer.types("b")
    engineer.sees("Throw 1: crankpin at top?")
    engineer.reads(values(1)[2:] + values(2)[:3])

    dial.send(b"DT10000+000")
    dial.unplug()
    engineer.sees("Check the cable")
    dial.plug()
    engineer.sees("is open")
    engineer.reads(values(2)[3:])

    engineer.sees("Throw 3: crankpin")
    waiting = Folder(daemon.config_file.parent / "var" / "gauge", "aurora", "main").waiting
    eventually(lambda: not waiting(), "the first two throws to be sent")
    mosquitto.stop()
    engineer.reads(values(3))
    engineer.sees("T - B = +0.260 mm, P - S = -0.020 mm, alarm")
    engineer.sees("The broker cannot be reached")
    engineer.reads(values(4)[:2])
    engineer.process.kill()
    engineer.process.wait()

    engineer = keep(Engineer(daemon.config_file, dial, "--dial", "u-wave"))
    engineer.sees("Throw 4: crankpin at top?")
    engineer.sees("is open")
    mosquitto.start()
    client = keep(servers.Client(mosquitto.port))
    client.expect("main/alerts/vertical-throw-3", level="alarm", state="active")
    engineer.reads(values(4)[2:] + values(5) + values(6))
    engineer.types("f")
    engineer.sees("Nothing is left to send")
    assert engineer.process.wait(servers.PATIENCE_S) == 0

    assessment = client.expect("main/assessment", complete=True)
    for field, truth in (("vertical_mm", VERTICALS), ("horizontal_mm", HORIZONTALS)):
        assert [one[field] for one in assessment["throws"]] == pytest.approx(truth, abs=0.0011)
    assert assessment["condition"] == {"draught_aft_m": 11.2}
    assert len(daemon.command_line("export", "--format", "jsonl").splitlines()) == 1


def test_a_sylvac_is_asked_and_its_survey_waits_for_the_broker(tmp_path, mosquitto, dial, keep):
    config_file = ships.write_config(tmp_path, mqtt={"port": mosquitto.port})
    mosquitto.stop()
    flags = ("--dial", "sylvac", "--throws", "3", "--closing-positive", "--wait", "0")
    engineer = keep(Engineer(config_file, dial, *flags))
    engineer.sees("the value must go UP")
    engineer.sees("is open")
    for value in values(3):
        engineer.types("")
        assert dial.receive() == b"PRI\r"
        dial.send(f"{-value:+08.3f}\r".encode())
        engineer.sees(f"{round(-value, 3):+.4f} mm")
    engineer.types("f")
    engineer.sees("run crankwatch gauge --send")
    assert engineer.process.wait(servers.PATIENCE_S) == 2

    mosquitto.start()
    assert servers.crankwatch("gauge", "--send", "--config", config_file).returncode == 0
    (sent,) = tmp_path.glob("var/gauge/*/sent/*.json")
    analysed = servers.crankwatch("analyse", sent, "--json", "--config", config_file)
    (throw,) = json.loads(analysed.stdout)["throws"]
    assert (throw["throw"], throw["vertical_mm"]) == (3, pytest.approx(0.26, abs=0.0011))


def waiting_survey(config_file):
    folder = Folder(config_file.parent / "var" / "gauge", "aurora", "main")
    folder.post(Draft(utc_now(), steps_of(ships.engine(), [3]), False, {}, tuple(values(3))))
    return folder


def test_readings_that_the_access_list_refuses_keep_waiting(tmp_path, dial, keep):
    (tmp_path / "acl").write_text("user gauge\ntopic write crankwatch/+/+/readings\n")
    settings = f"allow_anonymous true\nacl_file {tmp_path / 'acl'}"
    broker = keep(servers.Mosquitto(tmp_path / "mosquitto", settings))
    config_file = ships.write_config(tmp_path, mqtt={"port": broker.port})
    folder = waiting_survey(config_file)
    with Engineer(config_file, dial, "--send") as engineer:
        engineer.sees("refuses the readings (not authorized)")
    assert len(folder.waiting()) == 1
    keep(Engineer(config_file, dial, "--send", "--username", "gauge")).sees("Nothing is left")
    assert folder.waiting() == []


def test_the_embedded_broker_takes_a_survey(start_daemon, dial, keep):
    port = servers.free_port()
    daemon = start_daemon(mqtt={"embedded": True, "port": port})
    client = keep(servers.Client(port))
    waiting_survey(daemon.config_file)
    keep(Engineer(daemon.config_file, dial, "--send")).sees("Nothing is left")
    client.expect("main/alerts/vertical-throw-3", level="alarm")
