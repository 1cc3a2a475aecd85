import json

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.config import load_config
from tests import histories, ships, solid
from tests.histories import SERVICE

SHAFT = solid.shaft("slow6")


def run(path, *flags):
    return CliRunner().invoke(main, ["fatigue", "--config", str(path), *map(str, flags)])


def figures(path, *flags):
    result = run(path, "--json", *flags)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def ship(folder, drops_mm=(), hours=(), **service):
    """With a survey a month, for which bearing 4 lies so low at so many running hours."""
    path = ships.write_config(folder, {"service": SERVICE | service})
    messages = [
        {
            "time": f"2026-{month:02}-01T08:00:00Z",
            "condition": {"running_hours": counter},
            "readings": SHAFT.readings(SHAFT.lowered(4, drop)),
        }
        for month, (drop, counter) in enumerate(zip(drops_mm, hours, strict=True), 1)
    ]
    histories.store(load_config(path), messages)
    return path


def test_damage_is_the_hours_at_each_stress_over_its_life(tmp_path):
    path = ship(tmp_path, [0, 0, 1.0, 1.0, 0, 0], [1000, 1400, 1410, 1450, 1455, 2000])
    life = figures(path, "--to", "2026-04-01")["throws"][2]["life_hours"]
    found = figures(path)
    assert found["damage_hours"] == 1000
    # The hours on either side of the two bad surveys count as bad.
    assert found["throws"][2]["damage"] == pytest.approx((10 + 40 + 5) / life, rel=0.01)
    assert found["throws"][0]["damage"] == 0
    assert "life_hours" not in found["throws"][2]


def test_damage_is_absent_without_running_hours(tmp_path):
    found = figures(ship(tmp_path, [1.0, 1.0], [None, None]))
    assert "damage" not in found["throws"][2]
    assert "running hours" in found["remarks"][0]


@pytest.mark.parametrize("definition", ["proportional", "amplitude"])
def test_running_at_the_permitted_pressure_gives_the_required_factor(tmp_path, definition):
    chosen = {"safety_factor_definition": definition}
    permitted = figures(ship(tmp_path, [0.3], [0], **chosen))["permitted_pressures"][1]
    for pressure, factor in (
        ("aligned_bar", "safety_factor_aligned"),
        ("misaligned_bar", "safety_factor_low"),
    ):
        rating = {"speed_rpm": permitted["speed_rpm"], "firing_pressure_bar": permitted[pressure]}
        throws = figures(ship(tmp_path, **rating, **chosen))["throws"]
        assert min(throw[factor] for throw in throws) == pytest.approx(1.3, abs=0.003)


def test_a_partial_survey_leaves_the_other_throws_as_they_were(tmp_path):
    path = ship(tmp_path, [1.0], [0])
    sides_only = [r for r in ships.throw_readings(3, 0) if r["position"] in "PS"]
    partial = {"time": "2026-06-01T08:00:00Z", "readings": ships.throw_readings(1, 0) + sides_only}
    histories.store(load_config(path), [partial])
    throws = figures(path)["throws"]
    assert [throw["time"][:7] for throw in throws[:3]] == ["2026-06", "2026-01", "2026-01"]
    assert throws[2]["safety_factor"] < 1.1


def test_the_table_of_a_survey_file_states_the_definition(tmp_path):
    sheet = ships.DATA / "sheets" / "by-row.csv"
    output = " ".join(run(ship(tmp_path), sheet).stdout.split())
    for expected in "mean stress and amplitude may grow together", "unlimited", "As surveyed":
        assert expected in output


def test_without_a_survey_only_the_aligned_figures_exist(tmp_path):
    found = figures(ship(tmp_path))
    assert {"safety_factor", "safety_factor_aligned"} & found["throws"][0].keys() == {
        "safety_factor_aligned"
    }
    assert "misaligned_bar" not in found["permitted_pressures"][0]


def test_without_the_material_only_the_stresses_are_shown(tmp_path):
    output = run(ship(tmp_path, [0.1], [0], tensile_strength_mpa=None, manufacture=None)).stdout
    assert "Stress amplitude" in output
    assert "Safety" not in output


def test_a_pressure_in_the_wrong_unit_gives_no_figures(tmp_path):
    result = run(ship(tmp_path, firing_pressure_bar=6.5))
    assert result.exit_code == 2
    assert "in bar" in result.stderr


def test_without_service_figures_nothing_is_guessed(tmp_path):
    result = run(ships.write_config(tmp_path))
    assert result.exit_code == 2
    assert "[engines.main.service]" in result.stderr
