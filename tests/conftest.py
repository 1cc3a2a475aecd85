import os
from contextlib import ExitStack

import pytest
from hypothesis import HealthCheck, settings

from tests import servers, ships
from tests.watch import Watch

# Seeded, so that a failure can be repeated; untimed, so that a busy machine fails nothing.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"In CI a skip is a failure: {report.longrepr}"
    return report


@pytest.fixture
def keep():
    """Enters a context, such as a server, for the length of the test."""
    with ExitStack() as stack:
        yield stack.enter_context


@pytest.fixture
def mosquitto(tmp_path, keep):
    return keep(servers.Mosquitto(tmp_path / "mosquitto"))


@pytest.fixture(params=["embedded", "mosquitto"])
def mqtt(request):
    """The `[mqtt]` table for each kind of broker."""
    if request.param == "embedded":
        return {"embedded": True, "port": servers.free_port()}
    return {"port": request.getfixturevalue("mosquitto").port}


@pytest.fixture
def influxdb(tmp_path, keep):
    server = keep(servers.InfluxDb(tmp_path / "influxdb"))
    server.query("CREATE DATABASE crankwatch")
    return server


@pytest.fixture
def client(mosquitto, keep):
    return keep(servers.Client(mosquitto.port))


@pytest.fixture
def start_daemon(request, tmp_path, keep):
    """Starts `crankwatch run`, on the test's Mosquitto unless `mqtt` says otherwise."""

    def start(main=None, *, folder=tmp_path, env=None, healthy=True, **tables):
        if "mqtt" not in tables:
            tables["mqtt"] = {"port": request.getfixturevalue("mosquitto").port}
        tables["web"] = {"port": servers.free_port()} | tables.get("web", {})
        folder.mkdir(exist_ok=True)
        config_file = ships.write_config(folder, main, **tables)
        return keep(servers.Daemon(config_file, tables["web"]["port"], env, healthy))

    return start


@pytest.fixture
def open_watch(tmp_path, keep):
    return lambda main=None, **tables: keep(Watch(tmp_path, main, **tables))


@pytest.fixture
def watch(open_watch):
    return open_watch()
