"""The Compose stack and the image, as far as they can be tested without Docker."""

import getpass
import grp
import json
import os
import re
import shutil
import sys
import tomllib
from pathlib import Path, PurePath

import pytest
import yaml

from crankwatch import load_config
from tests import servers, ships
from tests.deploy import shipped

FOLDER = shipped.DEPLOY / "compose"
STACK = yaml.safe_load(shipped.text("compose/compose.yaml"))
SERVICES = STACK["services"]


def mounted(service):
    """The files that a service takes from the checkout."""
    sources = [volume.split(":")[0] for volume in service["volumes"]]
    return [FOLDER / source for source in sources if source not in STACK["volumes"]]


@pytest.fixture
def secrets(tmp_path):
    for name in ("compose.yaml", "make-secrets.sh"):
        shutil.copy(FOLDER / name, tmp_path)
    shipped.run(tmp_path / "make-secrets.sh", check=True)
    return tmp_path / "secrets"


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_has_its_files_and_just_the_secrets_that_they_name(name):
    service = SERVICES[name]
    settings = json.dumps(service) + "".join(file.read_text() for file in mounted(service))
    named = set(re.findall(r"/run/secrets/([\w$-]+)", settings))
    if "mqtt-$user" in named:
        users = re.findall(r"^user (\S+)", settings, re.MULTILINE)
        named = {f"mqtt-{user}" for user in users}
    assert named == set(service["secrets"]) <= set(STACK["secrets"])


def test_the_influxdb_image_will_run_its_script():
    (script,) = mounted(SERVICES["influxdb"])
    assert os.access(script, os.X_OK)
    shipped.run("sh", "-n", script, check=True)


def test_only_mqtt_is_open_to_the_network():
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert [port for port in ports if not port.startswith("127.0.0.1:")] == ["1883:1883"]


def test_secrets_are_random_private_and_never_replaced(secrets, tmp_path):
    def values():
        return [(tmp_path / secret["file"]).read_text() for secret in STACK["secrets"].values()]

    first = values()
    assert len(set(first)) == len(first)
    assert all(re.fullmatch("[0-9a-f]{32}", value) for value in first)
    assert secrets.stat().st_mode & 0o077 == 0
    shipped.run(tmp_path / "make-secrets.sh", check=True)
    assert values() == first


def test_the_config_fits_the_stack():
    config = load_config(FOLDER / "ship.toml")
    assert f"crankwatch:{config.data_dir}" in SERVICES["crankwatch"]["volumes"]
    assert SERVICES["crankwatch"]["ports"][0].endswith(f":{config.web.port}")
    (source,) = yaml.safe_load(shipped.text("grafana/datasource.yaml"))["datasources"]
    assert source["url"] == config.influxdb.url
    assert source["jsonData"]["dbName"] == config.influxdb.database


def test_the_build_context_holds_all_that_the_wheel_needs():
    project = tomllib.loads((shipped.DEPLOY.parent / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = [project["project"]["readme"], *project["project"]["license-files"]]
    needed += [*wheel["packages"], *wheel["force-include"], "pyproject.toml"]
    let_in = re.findall(r"^!([^/\n]+)", shipped.text("Dockerfile.dockerignore"), re.MULTILINE)
    assert {PurePath(path).parts[0] for path in needed} == set(let_in)


def start_broker(folder, secrets, port):
    folder.mkdir()
    paths = {"/etc/mosquitto": folder / "etc", "/var/lib/mosquitto": folder}
    config = shipped.text("mosquitto/mosquitto.conf", paths | {"1883": f"{port} 127.0.0.1"})
    (folder / "mosquitto.conf").write_text(shipped.as_this_user(config))
    shutil.copy(shipped.DEPLOY / "mosquitto/acl", folder)
    owner = f"{getpass.getuser()}:{grp.getgrgid(os.getgid()).gr_name}"
    paths |= {"/setup": folder, "/run/secrets": secrets, "mosquitto:mosquitto": owner}
    (folder / "start.sh").write_text(shipped.text("compose/start-mosquitto.sh", paths))
    search = f"{Path(servers.require('mosquitto')).parent}:{os.environ['PATH']}"
    broker = servers.Process(["sh", folder / "start.sh"], folder / "log", {"PATH": search})
    broker.port = port
    return broker


def health_check(port):
    dockerfile = shipped.text("Dockerfile", {"8080": port})
    _, *arguments = json.loads(re.search(r'CMD (\["python".*)', dockerfile)[1])
    return shipped.run(sys.executable, *arguments).returncode


def test_the_stack_runs_outside_its_containers(secrets, influxdb, tmp_path, keep):
    mqtt_port, web_port = servers.free_port(), servers.free_port()
    broker = keep(start_broker(tmp_path / "broker", secrets, mqtt_port))
    changes = {
        "/var/lib/crankwatch": tmp_path / "store",
        "/run/secrets": secrets,
        '"mosquitto"': f'"127.0.0.1"\nport = {mqtt_port}',
        "http://influxdb:8086": influxdb.url,
        "0.0.0.0": "127.0.0.1",
        "8080": web_port,
    }
    (tmp_path / "ship.toml").write_text(shipped.text("compose/ship.toml", changes))
    daemon = keep(servers.Daemon(tmp_path / "ship.toml", web_port))
    with servers.Client(mqtt_port, login=("gauge", (secrets / "mqtt-gauge").read_text())) as gauge:
        gauge.publish(ships.survey_payload({3: 0.3}))
    servers.eventually(lambda: influxdb.query("SELECT * FROM deflection"), "the trends")
    assert servers.fetch(daemon.url)[0] == 401
    assert health_check(web_port) == 0

    broker.stop()
    servers.eventually(lambda: health_check(web_port) == 1, "the health check to fail")
    # A restarted container finds the files of its last start.
    broker.start()
    servers.eventually(lambda: health_check(web_port) == 0, "the health check to pass")
