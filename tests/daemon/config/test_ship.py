from pathlib import Path

import pytest

from crankwatch import InputError, load_config
from crankwatch.config.plausibility import check_plausibility
from tests import ships
from tests.histories import SERVICE

EXAMPLES = sorted((Path(__file__).parents[3] / "config").glob("*.toml"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_examples_load_without_a_warning(path):
    assert check_plausibility(load_config(path)) == []


def test_without_servers_the_broker_is_embedded_and_paths_start_at_the_file(tmp_path):
    config = load_config(ships.write_config(tmp_path))
    assert (config.mqtt.embedded, config.mqtt.host, config.mqtt.port) == (True, "127.0.0.1", 1883)
    assert config.influxdb is None
    assert config.data_dir == tmp_path / "var"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    path = ships.write_config(tmp_path, vessel="Måløy")
    clean = load_config(path)
    path.write_bytes(path.read_text("utf-8").replace("\n", newline).encode(encoding))
    assert load_config(path).model_dump_json(warnings=False) == clean.model_dump_json(
        warnings=False
    )


@pytest.mark.parametrize(
    ("main", "tables", "words"),
    [
        ({"strok_mm": 1}, {}, ["engines.main", "strok_mm", "did you mean 'stroke_mm'"]),
        ({"throws": None}, {}, ["engines.main.throws", "missing"]),
        ({"stroke_mm": -5}, {}, ["engines.main.stroke_mm", "greater than"]),
        ({"stroke_mm": True}, {}, ["engines.main.stroke_mm", "number"]),
        ({"crank_angles_deg": [0, 4.19, 2.09, 3.14, 1.05, 5.24]}, {}, ["radians"]),
        ({"gauge": {"unit": "cm"}}, {}, ["engines.main.gauge.unit", "'thou'"]),
        ({"limits": {"warning_mm": 0.3, "alarm_mm": 0.2}}, {}, ["alarm_mm", "tighter"]),
        ({"limits": {"warning_mm": [0.1, -0.1]}}, {}, ["limits.warning_mm", "[lowest, highest]"]),
        ({"limits": {"throws": {7: {"alarm_mm": 1}}}}, {}, ["limits.throws.7", "1 to 6"]),
        ({"limits": {"hot": {"neighbours": {"6-7": {}}}}}, {}, ["hot.neighbours.6-7", "1 to 6"]),
        ({"limits": {"neighbours": {"1-3": {}}}}, {}, ["neighbours.1-3", "side by side"]),
        ({"stroke_mm": None, "service": SERVICE}, {}, ["service", "add stroke_mm"]),
        ({}, {"imo_number": 9074728}, ["imo_number", "check digit"]),
        ({}, {"imo_number": "907"}, ["imo_number", "7 digits"]),
        ({}, {"vessel": "a/b"}, ["vessel", "topics"]),
        ({}, {"vessel": "#"}, ["vessel", "topics"]),
        ({}, {"engines": {"monitor": ships.SLOW6}}, ["engines.monitor", "choose another"]),
        ({}, {"mqtt": {"port": 70000}}, ["mqtt.port", "65535"]),
        ({}, {"mqtt": {"ca_file": "ca.pem"}}, ["mqtt", "tls = true"]),
        ({}, {"mqtt": {"embedded": True, "host": "0.0.0.0"}}, ["mqtt", "password_file"]),
        ({}, {"web": {"host": "0.0.0.0"}}, ["web", "password_file"]),
        ({}, {"influxdb": {"url": "http://127.0.0.1"}}, ["influxdb", "database"]),
        ({}, {"influxdb": {"url": "127.0.0.1", "database": "d"}}, ["influxdb.url", "http://"]),
    ],
)
def test_a_bad_config_names_the_file_the_key_and_the_cure(tmp_path, main, tables, words):
    with pytest.raises(InputError) as refusal:
        load_config(ships.write_config(tmp_path, main, **tables))
    for word in ["ship.toml", *words]:
        assert word in str(refusal.value)


@pytest.mark.parametrize(
    "tables",
    [
        {"mqtt": {"username": "u", "password": "hunter2"}},
        {"influxdb": {"url": "http://u:hunter2@127.0.0.1", "database": "d"}},
        {"influxdb": {"token": "hunter2"}},
    ],
)
def test_an_error_never_repeats_a_secret(tmp_path, tables):
    with pytest.raises(InputError) as refusal:
        load_config(ships.write_config(tmp_path, **tables))
    assert "hunter2" not in str(refusal.value)


def test_secrets_come_from_a_file_or_the_environment(tmp_path, monkeypatch):
    (tmp_path / "secret").write_bytes(b"\xef\xbb\xbfs3cret\r\n")
    monkeypatch.setenv("A_TOKEN", "t0ken")
    config = ships.config(
        tmp_path,
        mqtt={"username": "u", "password_file": "secret"},
        influxdb={"url": "http://127.0.0.1", "bucket": "b", "token_env": "A_TOKEN"},
    )
    assert (config.mqtt.password(), config.influxdb.api_token()) == ("s3cret", "t0ken")
    monkeypatch.delenv("A_TOKEN")
    with pytest.raises(InputError, match="A_TOKEN is not set"):
        config.influxdb.api_token()


def test_broken_toml_names_the_line(tmp_path):
    (tmp_path / "ship.toml").write_text('vessel = "a"\nstroke = 1,2\n')
    with pytest.raises(InputError, match="line 2"):
        load_config(tmp_path / "ship.toml")


@pytest.mark.parametrize("written", [9074729, "IMO 9074729", " imo9074729"])
def test_the_names_for_the_record_are_kept_as_text(tmp_path, written):
    main = {"type": "6S50MC-C", "serial": 4711, "gauge": {"serial": "007"}}
    config = load_config(ships.write_config(tmp_path, main, imo_number=written))
    engine = config.engines["main"]
    assert config.imo_number == "9074729"
    assert (engine.type, engine.serial, engine.gauge.serial) == ("6S50MC-C", "4711", "007")
