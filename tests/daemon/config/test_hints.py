import pytest

from crankwatch import InputError, load_config
from crankwatch.config import Engine
from crankwatch.config.hints import cure_for
from crankwatch.config.limit_tables import LimitSettings
from tests import ships


def refusal(folder, engine=None, **tables):
    tables = {"engines": {"main": {"throws": 6} | (engine or {})}} | tables
    with pytest.raises(InputError) as error:
        load_config(ships.write_config(folder, **tables))
    return str(error.value)


@pytest.mark.parametrize(
    ("engine", "cure"),
    [
        ({"Stroke mm": 1}, "did you mean 'stroke_mm'?"),
        ({"jornal_diamter_mm": 1}, "did you mean 'journal_diameter_mm'?"),
        ({"guage": {}}, "did you mean 'gauge'?"),
        ({"cylinder_bore_mm": 1}, "did you mean 'bore_mm'?"),
        ({"cylinder_distance_mm": 1}, "did you mean 'bearing_span_mm'?"),
        ({"limits": {"neighbor_alarm_mm": 1}}, "did you mean 'neighbour_alarm_mm'?"),
        ({"limits": {"alarm_horizontal_mm": 1}}, "did you mean 'horizontal_alarm_mm'?"),
        ({"limits": {"vertical_alarm_mm": 1}}, "did you mean 'alarm_mm'?"),
        ({"stroke_m": 1}, "use 'stroke_mm', and give its value in millimetres"),
        ({"bore": 1}, "use 'bore_mm', and give its value in millimetres"),
        ({"running_gear_mass_t": 1}, "give its value in kilograms"),
        ({"crank_angles_rad": [1]}, "give its value in degrees"),
        ({"service": {"firing_pressure_mpa": 1}}, "give its value in bar"),
        ({"surveys": {"pause_min": 1}}, "give its value in seconds"),
        ({"crank_radius_mm": 1}, "twice the radius"),
        ({"cylinders": 12}, "a V engine has half as many"),
        ({"alarm_mm": 1}, "it belongs under [engines.<id>.limits]"),
        ({"vessel": "a"}, "it belongs at the top of the file"),
    ],
)
def test_a_hint_says_all_that_must_change(tmp_path, engine, cure):
    assert cure in refusal(tmp_path, engine)


@pytest.mark.parametrize(
    "engine",
    [
        {"diameter_mm": 1},
        {"distance_mm": 1},
        {"piston_diameter_mm": 1},
        {"journal_length_mm": 1},
        {"bearing_width_mm": 1},
        {"web_length_mm": 1},
        {"gauge": {"opening_positive": True}},
        {"limits": {"vertical_neighbour_alarm_mm": 1}},
        {"limits": {"neighbours": {"1-2": {"neighbour_alarm_mm": 1}}}},
        {"limits": {"throws": {"1": {"neighbour_alarm_mm": 1}}}},
    ],
)
def test_a_key_that_only_looks_like_another_is_not_taken_for_it(tmp_path, engine):
    assert "; this table takes" in refusal(tmp_path, engine)


@pytest.mark.parametrize("table", [Engine, LimitSettings])
def test_no_real_key_is_ever_offered_for_another(table):
    for key in table.model_fields:
        others = [other for other in table.model_fields if other != key]
        assert cure_for(key, others, (), {}).startswith("this table takes")


def test_an_engine_under_a_misspelt_heading_is_not_to_be_deleted(tmp_path):
    (file := tmp_path / "ship.toml").write_text("[engines.main]\n[engine.aux]\n", "utf-8")
    with pytest.raises(InputError, match=r"did you mean 'engines'\?$"):
        load_config(file)


def test_a_password_is_not_to_be_put_where_a_file_name_goes(tmp_path):
    assert "in a file of its own" in refusal(tmp_path, mqtt={"password": "hunter2"})


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("alarm_mm = 0,12  # from the manual", "a point, not a comma"),
        ("running_gear_mass_kg = 7,000", "thousands with no comma"),
        ('data_dir =\u00a0"var"', "plain spaces"),
        (r'data_dir = "C:\data"', "single quotes"),
        (r'data_dir = "C:\new"', "single quotes"),
    ],
)
def test_slips_in_toml_itself(tmp_path, line, cure):
    text = f'vessel = "a"\n{line}\n[engines.main]\nthrows = 6\n'
    (tmp_path / "ship.toml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=cure):
        load_config(tmp_path / "ship.toml")
