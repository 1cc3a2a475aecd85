import json

import pytest
import trustme
from click.testing import CliRunner

from crankwatch.commands import main
from tests import ships, solid
from tests.histories import SERVICE


def check(folder, engine=None, *flags, **tables):
    path = ships.write_config(folder, engine, **tables)
    return CliRunner().invoke(main, ["check", "--config", str(path), *flags])


def summary(folder, engine=None, **tables):
    result = check(folder, engine, "--json", **tables)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def in_units(name, mm_per_unit):
    table = solid.shaft(name).engine()
    return table | {key: table[key] / mm_per_unit for key in table if key.endswith("_mm")}


def service(**changes):
    return {"service": SERVICE | changes}


def test_constants_and_limits_are_printed_for_every_engine(tmp_path):
    engines = {"main": ships.SLOW6 | service(), "aux": solid.shaft("genset6").engine(masses=True)}
    output = check(tmp_path, engines=engines).stdout
    for expected in "Engine main", "Engine aux", "±0.12", "±0.032", "Static load", "Safety factor":
        assert expected in output
    found = summary(tmp_path, engines=engines)["engines"]
    assert found["main"]["limits"]["throws"][0]["vertical_mm"]["alarm"] == [-0.24, 0.24]
    assert found["main"]["constants"]["equivalent_diameter_mm"] == pytest.approx(0.8 * 480, rel=0.1)


@pytest.mark.parametrize("name", solid.TUNING + solid.HELD_OUT)
def test_every_solid_shaft_passes(tmp_path, name):
    assert check(tmp_path, solid.shaft(name).engine(masses=True)).exit_code == 0


@pytest.mark.parametrize("name", ["slow6", "long7", "medium8", "genset6"])
def test_an_ordinary_engine_draws_no_warning_until_its_units_are_wrong(tmp_path, name):
    assert summary(tmp_path, solid.shaft(name).engine(masses=True))["warnings"] == []
    for mm_per_unit in 1000, 25.4, 0.001:
        assert check(tmp_path, in_units(name, mm_per_unit)).exit_code == 2
    assert "centimetres" in check(tmp_path, in_units(name, 10)).output


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"stroke_mm": 120}, "stroke_mm"),
        ({"pin_diameter_mm": 48}, "pin_diameter_mm"),
        ({"journal_diameter_mm": 18.9}, "journal_diameter_mm"),
        ({"bearing_span_mm": 12_500}, "bearing_span_mm"),
        ({"web_width_mm": 80}, "web_width_mm"),
        ({"youngs_modulus_mpa": 206}, "GPa"),
        ({"youngs_modulus_mpa": 2.06e11}, "Pa"),
        ({"running_gear_mass_kg": 7}, "tonnes"),
        ({"flywheel": {"mass_kg": 12, "overhang_mm": 600}}, "tonnes"),
        (service(firing_pressure_bar=6.5), "MPa"),
        (service(firing_pressure_bar=6.5e6), "Pa"),
        (service(bore_mm=70), "bore_mm"),
        (service(speed_rpm=13.6), "revolutions a minute"),
        (service(reciprocating_mass_kg=4.5), "tonnes"),
        (service(tensile_strength_mpa=60), "kgf/mm²"),
        (service(bore_mm=1e300), "bore_mm"),
        (service(bore_mm=1800, firing_pressure_bar=200), "nominal bending stress"),
    ],
)
def test_what_cannot_be_an_engine_is_refused_by_name(tmp_path, change, named):
    result = check(tmp_path, change)
    assert result.exit_code == 2
    assert result.stdout == ""
    assert "ship.toml: engines.main" in result.stderr
    assert named in result.stderr


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"stroke_mm": 600}, "twice the crank radius"),
        ({"fillet_radius_mm": 3}, "fillet_radius_mm"),
        ({"limits": {"warning_mm": 12}}, "give limits in millimetres"),
        ({"gauge": {"unit": "0.01mm", "resolution_mm": 1}}, "smallest step"),
        ({"gauge": {}}, "gauge.unit is not set"),
        (service() | {"limits": {"only_stated": True}}, "safety factor raises no alert"),
        (service(firing_pressure_bar=130), "every survey will raise an alert"),
    ],
)
def test_what_is_merely_unusual_is_a_warning(tmp_path, change, named):
    assert named in " ".join(summary(tmp_path, change)["warnings"])


def test_an_engine_of_throws_and_limits_shows_them_and_says_what_it_lacks(tmp_path):
    hot = {"alarm_mm": [-0.06, 0.03], "new_alignment": {"warning_mm": 0.01}}
    engines = {"aux": {"throws": 4, "gauge": {"unit": "mm"}, "limits": {"hot": hot}}}
    output = " ".join(check(tmp_path, engines=engines).stdout.split())
    assert "Vertical deflection, mm throws 1 to 4 -0.03 to +0.015* -0.06 to +0.03" in output
    assert "Limits in service, engine cold: none" in output
    assert "Limits for a new alignment, engine hot" in output
    assert "add cycle, stroke_mm, bearing_span_mm, journal_diameter_mm and bore_mm" in output
    assert summary(tmp_path, engines=engines)["warnings"] == []


def test_an_engine_with_no_limit_draws_a_warning(tmp_path):
    warnings = summary(tmp_path, engines={"aux": {"throws": 4}})["warnings"]
    assert "no survey can be judged" in " ".join(warnings)


def test_estimated_keys_are_listed_with_the_measurement_that_helps_most(tmp_path):
    manual = {"bore_mm": 700, "web_thickness_mm": None, "fillet_radius_mm": None}
    found = summary(tmp_path, manual)["engines"]["main"]
    assert {*found["estimated"]} == {"web_thickness_mm", "fillet_radius_mm", "running_gear_mass_kg"}
    output = " ".join(check(tmp_path, manual).stdout.split())
    assert "would help most" in output
    assert f"Enter it as {found['estimates'][0]['key']}" in output


def test_a_dial_is_too_coarse_for_a_small_shaft_but_a_fine_gauge_suits_a_large_one(tmp_path):
    small = solid.shaft("genset6").engine(masses=True, resolution_mm=0.01)
    assert "too coarse" in check(tmp_path, small).stdout
    assert "too coarse" not in check(tmp_path, solid.shaft("slow6").engine(masses=True)).stdout


def test_secrets_and_certificates_are_read_but_not_shown(tmp_path):
    (tmp_path / "password").write_text("swordfish")
    trustme.CA().cert_pem.write_to_path(tmp_path / "ca.pem")
    mqtt = {"username": "ship", "password_file": "password", "tls": True, "ca_file": "ca.pem"}
    influxdb = {"url": "http://127.0.0.1:8086", "org": "o", "bucket": "b", "token": "swordfish"}
    for flags in [], ["--json"]:
        result = check(tmp_path, None, *flags, mqtt=mqtt, influxdb=influxdb)
        assert result.exit_code == 0
        assert "swordfish" not in result.output


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        ({"mqtt": {"username": "ship", "password_file": "absent"}}, "mqtt.password_file"),
        ({"mqtt": {"tls": True, "ca_file": "ship.toml"}}, "mqtt.ca_file"),
        ({"web": {"password_env": "CRANKWATCH_TEST_UNSET"}}, "web.password_env"),
        (
            {"influxdb": {"url": "http://127.0.0.1", "org": "o", "bucket": "b", "token_file": "x"}},
            "influxdb.token_file",
        ),
    ],
)
def test_an_unreadable_secret_or_certificate_is_named(tmp_path, tables, named):
    result = check(tmp_path, **tables)
    assert result.exit_code == 2
    assert named in result.stderr
