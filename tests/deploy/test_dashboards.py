"""Grafana's queries against a real InfluxDB that the daemon filled, and Prometheus's names."""

import re
from contextlib import ExitStack

import pytest
import yaml

from tests import servers, ships
from tests.deploy import grafana, shipped
from tests.deploy.grafana import DASHBOARD, PANELS

# A name that would break a quoted string or a pattern, and one that it would then match.
VESSEL, SISTER = "l'aurore (2)", "l'aurore 2"
CONDITION = {"draught_aft_m": 11.2, "draught_fore_m": 10.4, "engine_temperature_c": 58}
MARCH, APRIL = "2026-03-01T08:00:00Z", "2026-04-01T08:00:00Z"


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    """The database, after an alarm on throw 2 came and went, and one on throw 3 stayed."""
    folder = tmp_path_factory.mktemp("fleet")
    with ExitStack() as stack:
        broker = stack.enter_context(servers.Mosquitto(folder / "mosquitto"))
        database = stack.enter_context(servers.InfluxDb(folder / "influxdb"))
        database.query("CREATE DATABASE crankwatch")
        for vessel, deflection in ((VESSEL, 0.3), (SISTER, -0.3)):
            with daemon_of(folder / vessel, vessel, broker, database) as daemon:
                sail(vessel, broker, deflection)
                waiting = 'crankwatch_outbox{destination="influxdb"}'
                servers.eventually(lambda: not daemon.metric(waiting), "the trends")  # noqa: B023
        yield database


def daemon_of(folder, vessel, broker, database):
    folder.mkdir()
    port = servers.free_port()
    config = ships.write_config(
        folder,
        {"running_gear_mass_kg": 7000},
        vessel=vessel,
        mqtt={"port": broker.port},
        web={"port": port},
        influxdb={"url": database.url, "database": "crankwatch"},
    )
    return servers.Daemon(config, port)


def sail(vessel, broker, deflection):
    topic = f"crankwatch/{vessel}/main"
    with servers.Client(broker.port, [f"{topic}/#"]) as client:
        for time, verticals in ((MARCH, [0, deflection, 0]), (APRIL, [0, 0, deflection])):
            survey = ships.survey_payload([*verticals, 0, 0, 0], time=time, condition=CONDITION)
            client.publish(survey, f"{topic}/readings")
            client.expect("assessment", time=time)
        action = {"action": "acknowledge", "key": "vertical-throw-2", "by": "chief"}
        client.publish(action, f"{topic}/commands")
        client.expect("alerts/vertical-throw-2", state="cleared")
        running = ships.survey_payload({3: 0.5}, time=APRIL, running=True)
        client.publish(running, f"{topic}/readings")
        client.expect("running")


def shown(database, title):
    return grafana.shown(database, title, VESSEL)


def test_the_variables_list_vessels_and_engines(fleet):
    choices = {
        variable["name"]: {row["value"] for row in grafana.ask(fleet, variable["query"], VESSEL)}
        for variable in DASHBOARD["templating"]["list"]
    }
    assert choices == {"vessel": {VESSEL, SISTER}, "engine": {"main"}}


@pytest.mark.parametrize("title", PANELS)
def test_every_column_of_a_panel_has_data(fleet, title):
    panel, rows = PANELS[title], shown(fleet, title)
    assert rows
    assert all(value is not None for row in rows for value in row.values())
    for tag in re.findall(r"\$tag_(\w+)", panel["targets"][0].get("alias", "")):
        assert tag in rows[0]
    for step in panel.get("transformations", []):
        assert {name.lower() for name in step["options"]["indexByName"]} == set(rows[0])


def test_a_trend_holds_one_vessels_static_surveys(fleet):
    rows = [row for row in shown(fleet, "Vertical deflection") if row["throw"] == "3"]
    assert {row["time"]: row["vertical_mm"] for row in rows} == {MARCH: 0, APRIL: 0.3}


def test_open_alerts_show_the_cause_and_not_its_symptoms(fleet):
    rows = [row for row in shown(fleet, "Open alerts") if row["state"] == "active"]
    assert [row["level"] for row in rows if row["key"] != "survey-overdue"] == ["alarm"]
    assert fleet.query("SELECT * FROM alert WHERE part_of != ''")


def test_the_tables_show_the_last_survey(fleet):
    surveys = shown(fleet, "Last survey of each engine")
    assert {(row["vessel"], row["time"]) for row in surveys} == {(VESSEL, APRIL), (SISTER, APRIL)}
    assert [row["time"] for row in shown(fleet, "Bearing line at the last survey")] == [APRIL] * 7


def test_the_dashboard_uses_the_provisioned_source():
    (source,) = yaml.safe_load(shipped.text("grafana/datasource.yaml"))["datasources"]
    users = [*DASHBOARD["panels"], *DASHBOARD["templating"]["list"]]
    assert {user["datasource"]["uid"] for user in users} == {source["uid"]}


def test_the_prometheus_rules_name_series_that_the_daemon_has(start_daemon):
    series = set(re.findall(r"crankwatch_\w+(?:{.*?})?", shipped.text("prometheus/rules.yaml")))
    metrics = servers.fetch(f"{start_daemon().url}/metrics")[1]
    assert series
    assert series <= {line.rsplit(" ", 1)[0] for line in metrics.splitlines()}
