"""Real servers and the real daemon, as child processes on free loopback ports."""

import asyncio
import json
import os
import queue
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path

import paho.mqtt.client as paho
import pytest

from crankwatch.config import load_config
from crankwatch.store.history import open_history
from tests.forks import Fork

PATIENCE_S = int(os.environ.get("TEST_PATIENCE_S", "60"))
_PACKAGES = {"influxd": "influxdb", "systemd-analyze": "systemd", "mosquitto_passwd": "mosquitto"}
_http = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_ports_given = set()


def require(program):
    """The program's path. Without it the test is skipped, which CI counts as a failure."""
    path = shutil.which(program, path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
    if path is None:
        pytest.skip(f"needs: sudo apt-get install {_PACKAGES.get(program, program)}")
    return path


def free_port():
    while True:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        if port not in _ports_given:
            _ports_given.add(port)
            return port


def eventually(probe, what, patience_s=PATIENCE_S):
    """The first true value that `probe` gives."""
    deadline = time.monotonic() + patience_s
    while not (value := probe()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


async def until(probe):
    """`eventually`, for a test that shares its event loop with the daemon."""
    async with asyncio.timeout(PATIENCE_S):
        while not probe():
            await asyncio.sleep(0.05)


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def fetch(url, data=None):
    """Status and text; status 0 where nothing answers."""
    try:
        with _http.open(url, data, timeout=10) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        with error:
            return error.code, error.read().decode()
    except OSError as error:
        return 0, str(error)


def crankwatch(*arguments, **options):
    """Run a command to its end."""
    command = [sys.executable, "-m", "crankwatch", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=180, **options)


class Process:
    """Can be stopped, killed and started again with the same files and ports."""

    port = None

    def __init__(self, command, log_file, env=None):
        self.command, self.log_file, self.env = [str(part) for part in command], log_file, env
        self.process = None

    def start(self, wait=True):
        self.log_file.touch()
        self.process = self._launch()
        if wait:
            eventually(self._started, f"{self.command} to start")
        return self

    def _launch(self):
        with self.log_file.open("ab") as log:
            env = os.environ | (self.env or {})
            return subprocess.Popen(self.command, stdout=log, stderr=log, env=env)

    def ready(self):
        return listening(self.port)

    def _started(self):
        assert self.process.poll() is None, self.log
        return self.ready()

    def stop(self):
        self.process.terminate()
        return self.process.wait(PATIENCE_S)

    def kill(self):
        self.process.kill()
        self.process.wait()

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.kill()
            raise

    def __exit__(self, *_):
        self.kill()


class Mosquitto(Process):
    def __init__(self, folder, settings="allow_anonymous true"):
        folder.mkdir(exist_ok=True)
        self.port = free_port()
        config = folder / "mosquitto.conf"
        # As root it would become the user mosquitto, who cannot enter the test's folder.
        config.write_text(
            f"user root\npersistence true\npersistence_location {folder}/\n"
            "queue_qos0_messages true\nmax_queued_messages 1000000\nset_tcp_nodelay true\n"
            f"listener {self.port} 127.0.0.1\n{settings}\n"
        )
        super().__init__([require("mosquitto"), "-c", config], folder / "log")


class InfluxDb(Process):
    def __init__(self, folder, http_settings=""):
        folder.mkdir(exist_ok=True)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        config = folder / "influxdb.conf"
        config.write_text(
            f'reporting-disabled = true\nbind-address = "127.0.0.1:{free_port()}"\n'
            f'[meta]\ndir = "{folder}/meta"\n[monitor]\nstore-enabled = false\n'
            f'[data]\ndir = "{folder}/data"\nwal-dir = "{folder}/wal"\n'
            f'[http]\nbind-address = "127.0.0.1:{self.port}"\n{http_settings}\n'
        )
        super().__init__([require("influxd"), "-config", config], folder / "log")

    def query(self, text, database="crankwatch"):
        """Rows as dicts, tags included."""
        form = urllib.parse.urlencode({"q": text, "db": database}).encode()
        status, body = fetch(f"{self.url}/query", form)
        assert status == 200, body
        result = json.loads(body)["results"][0]
        assert "error" not in result, result
        return [
            series.get("tags", {}) | dict(zip(series["columns"], row, strict=True))
            for series in result.get("series", [])
            for row in series["values"]
        ]


class VictoriaMetrics(Process):
    def __init__(self, folder):
        folder.mkdir(exist_ok=True)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        flags = [f"-storageDataPath={folder}/data", f"-httpListenAddr=127.0.0.1:{self.port}"]
        super().__init__(
            [require("victoria-metrics"), *flags, "-retentionPeriod=100y"], folder / "log"
        )

    def series(self, selector):
        fetch(f"{self.url}/internal/force_flush")
        _, body = fetch(f"{self.url}/api/v1/export?{urllib.parse.urlencode({'match[]': selector})}")
        return [json.loads(line) for line in body.splitlines()]


class Daemon(Process):
    """Ready once it is subscribed, unless `healthy` is off. With `env` it starts from nothing."""

    def __init__(self, config_file, web_port, env=None, healthy=True):
        self.config_file, self.port, self._healthy = config_file, web_port, healthy
        self.url = f"http://127.0.0.1:{web_port}"
        command = [sys.executable, "-m", "crankwatch", "run", "--config", config_file]
        super().__init__(command, config_file.with_suffix(".log"), env)

    def _launch(self):
        if self.env is not None:
            return super()._launch()
        return Fork(["run", "--config", self.config_file], self.log_file, self.log_file)

    def ready(self):
        return fetch(f"{self.url}/healthz")[0] in ((200,) if self._healthy else (200, 503))

    def command_line(self, *arguments):
        """The output of a command that shares this daemon's config."""
        with tempfile.TemporaryDirectory() as folder:
            output, errors = Path(folder, "output"), Path(folder, "errors")
            status = Fork([*arguments, "--config", self.config_file], output, errors).wait(180)
            assert status == 0, errors.read_text()
            return output.read_text()

    def surveys(self):
        """The stored assessments, oldest first."""
        lines = self.command_line("export", "--format", "jsonl").splitlines()
        return [json.loads(line) for line in lines]

    def alerts(self, engine=None):
        """Those not cleared, by key."""
        with open_history(load_config(self.config_file)) as history:
            return {alert.key: alert for alert in history.alerts(engine)}

    def refused(self):
        with open_history(load_config(self.config_file)) as history:
            return list(history.rejections())

    def health(self):
        return fetch(f"{self.url}/healthz")[0]

    def count(self, fate):
        return self.metric(f'crankwatch_messages_total{{fate="{fate}"}}')

    def metric(self, series):
        lines = fetch(f"{self.url}/metrics")[1].splitlines()
        values = dict(line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
        return float(values[series])


class Client:
    """A gauge and a watchkeeper in one: publishes, and hears everything."""

    def __init__(self, port, topics=("crankwatch/#",), login=None, tls=None, client_id=""):
        self.messages = []
        """(topic, payload), with JSON decoded."""
        self.arrivals = []
        """When each came, by `time.perf_counter`."""
        self._unread = queue.SimpleQueue()
        self._subscribed = threading.Event()
        self._paho = paho.Client(paho.CallbackAPIVersion.VERSION2, client_id)
        self._paho.on_connect = lambda *_: self._paho.subscribe([(topic, 1) for topic in topics])
        self._paho.on_subscribe = lambda *_: self._subscribed.set()
        self._paho.on_message = self._on_message
        self._paho.reconnect_delay_set(1, 1)
        if login:
            self._paho.username_pw_set(*login)
        if tls:
            self._paho.tls_set_context(tls)
        self._paho.connect("127.0.0.1", port)
        self._paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._paho.loop_start()
        assert self._subscribed.wait(PATIENCE_S)

    def publish(
        self, payload, topic="crankwatch/aurora/main/readings", retain=False, wait=True, qos=1
    ):
        body = json.dumps(payload) if isinstance(payload, dict) else payload
        sent = self._paho.publish(topic, body, qos=qos, retain=retain)
        if wait:
            eventually(lambda: sent.wait_for_publish(1) or sent.is_published(), "the broker")
        return sent

    def expect(self, topic_end, text=None, **fields):
        """The next message on such a topic with these fields, passing over any others."""
        deadline = time.monotonic() + PATIENCE_S
        while True:
            try:
                topic, payload = self._unread.get(timeout=max(deadline - time.monotonic(), 0))
            except queue.Empty:
                pytest.fail(
                    f"no {topic_end} with {text or fields}; last heard {self.messages[-5:]}"
                )
            if (
                topic.endswith(topic_end)
                and text in (None, payload)
                and (isinstance(payload, dict) or not fields)
                and all(payload.get(name) == value for name, value in fields.items())
            ):
                return payload

    def heard(self, topic_end):
        return [payload for topic, payload in self.messages if topic.endswith(topic_end)]

    def _on_message(self, _client, _userdata, message):
        if (
            message.topic.endswith(("/readings", "/commands", "/record"))
            or "/throws/" in message.topic
        ):
            return
        self.arrivals.append(time.perf_counter())
        text = message.payload.decode()
        heard = (message.topic, json.loads(text) if text.startswith("{") else text)
        self.messages.append(heard)
        self._unread.put(heard)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._paho.disconnect()
        self._paho.loop_stop()
