"""How a sheet was read, putting that right, and remembering the form."""

import errno
import shutil

import pytest

from crankwatch import InputError
from crankwatch.sheets import save_profile
from tests.forms import (
    EXPECTED,
    UNIT,
    VALUES,
    across,
    as_xlsx,
    asked,
    down,
    log,
    openings,
    outcomes,
    refusal,
    scaled,
    ship,
    survey,
)

NAMES = ["Bawah kiri", "Kiri", "Atas", "Kanan", "Bawah kanan"]
MEANINGS = dict(
    zip(NAMES, ["bottom port", "port", "top", "starboard", "bottom starboard"], strict=True)
)


def form(
    layout=across,
    day="2026-11-14",
    vessel="Aurora",
    factor=-1,
    title="Formulir D-7",
    legend="Menutup = +",
    foot="Semua baik",
):
    head = [
        [title],
        [f"M/V {vessel}"],
        ["Tanggal", day],
        ["Sarat buritan", 11.2],
        [f"Pelabuhan: {vessel[::-1]}"],
        UNIT,
    ]
    return [*head, *layout(NAMES, values=scaled(factor)), [legend], [foot]]


def teach(config, rows):
    answers = {one.id: MEANINGS[one.text] for one in asked(rows, config=config)}
    answers |= {one.id: "closing" for one in asked(rows, config=config, answers=answers)}
    (sheet,) = outcomes(rows, config=config, answers=answers)
    (field,) = (one for one in sheet.account.passed_over if one.text == "Sarat buritan")
    (sheet,) = outcomes(rows, config=config, answers=answers | {field.id: "draught aft"})
    assert sheet.account.can_be_saved
    return save_profile(config, sheet, "Formulir D-7")


@pytest.fixture
def config(tmp_path):
    return ship(folder=tmp_path)


def test_the_account_gives_the_grid_and_each_settings_source():
    rows = [["Date", "2026-11-14"], ["Closing is positive"], *across(), ["T-B", 2, -7, 5, 6, -5, 1]]
    (sheet,) = outcomes(rows, numbered_from="free-end")
    top, *_, sums = sheet.account.grid.rows[2:]
    assert (top.label, top.words, top.values, top.cells[0]) == ("T", "top", VALUES[2], "B6")
    assert sums.words == "checked, not used"
    assert {
        one.key: (one.value, one.source.kind, one.source.cell) for one in sheet.account.settings
    } == {
        "unit": ("0.01mm", "config", None),
        "sign": ("closing", "cell", "A2"),
        "numbered_from": ("free-end", "flag", None),
        "position_of": ("crankpin", "default", None),
        "first_side": ("port", "default", None),
        "positions": ("port-starboard", "cell", "A4"),
        "engine": ("main", "config", None),
        "date": ("2026-11-14", "cell", "B1"),
    }
    assert not sheet.account.can_be_saved


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("unit", "um"),
        ("sign", "closing"),
        ("numbered_from", "drive-end"),
        ("position_of", "gauge"),
        ("first_side", "starboard"),
        ("date", "2026-01-05"),
    ],
)
def test_each_setting_can_be_put_right(key, value):
    rows = [["Date", "2026-11-14"], UNIT, *across("ABCDE")]
    (before,) = outcomes(rows)
    change = next(one.change for one in before.account.settings if one.key == key)
    assert "--" not in change.ask
    (after,) = outcomes(rows, answers={change.id: value})
    setting = next(one for one in after.account.settings if one.key == key)
    assert (setting.value, setting.source.kind) == (value, "answer")
    assert (after.survey.readings, after.survey.time) != (
        before.survey.readings,
        before.survey.time,
    )


def test_an_answer_that_is_no_choice_is_refused():
    assert "opening, closing" in refusal(across(), answers={"sign": "up"})


@pytest.mark.parametrize("layout", [across, down, log])
def test_a_form_is_answered_once(config, layout):
    path = teach(config, form(layout))
    assert path.parent == config.forms_dir
    later = form(layout, "14.12.2026", "Borealis", -2, foot="Silinder 4 diperiksa ulang")
    for data in (later, as_xlsx({"Dec": later})):
        (sheet,) = outcomes(data, config=config)
        assert openings(sheet.survey) == {place: 2 * value for place, value in EXPECTED.items()}
        assert (sheet.survey.condition.draught_aft_m, sheet.survey.time.month) == (11.2, 12)
        assert (sheet.account.profile, sheet.account.can_be_saved) == (path.stem, False)


def test_a_profile_is_copied_to_another_ship_however_it_is_saved(config, tmp_path):
    path, sister = teach(config, form()), ship(folder=tmp_path / "sister")
    shutil.copytree(config.forms_dir, sister.forms_dir)
    (sister.forms_dir / path.name).write_text(path.read_text("utf-8"), "utf-16", newline="\r\n")
    assert openings(survey(form(), config=sister)) == EXPECTED


def test_it_asks_again_when_the_text_changes(config):
    teach(config, form())
    assert asked(form(legend="Membuka = +"), config=config)[0].id == "sign"
    assert asked(form(legend="Baik"), config=config)[0].id == "sign"
    revised = form(title="Formulir D-7 baru")
    (question,) = asked(revised, config=config)
    assert len(asked(revised, config=config, answers={question.id: "other"})) == len(NAMES)
    (sheet,) = outcomes(revised, config=config, answers={question.id: "same"})
    save_profile(config, sheet)
    assert (
        openings(survey(revised, config=config))
        == openings(survey(form(), config=config))
        == EXPECTED
    )


def test_a_profile_leaves_other_forms_and_wrong_sizes_alone(config):
    teach(config, form())
    assert openings(survey([*form()[:6], *across()], config=config)) == EXPECTED
    assert asked(form(factor=-0.01), config=config)[0].id == "scale"


def test_a_table_that_was_passed_over_stays_so(config):
    rows = [["Date", "2026-11-14"], *across(), ["Tahun lalu"], *across(values=scaled(2))]
    answers = {asked(rows, config=config)[0].id: "ignore"}
    save_profile(config, outcomes(rows, config=config, answers=answers)[0])
    assert openings(survey(rows, config=config)) == EXPECTED


def test_where_the_configs_folder_cannot_be_written_the_data_folder_serves(config):
    config.forms_dir.write_text("a file is in the way")
    assert teach(config, form()).parent == config.data_dir / "forms"
    assert openings(survey(form(), config=config)) == EXPECTED


def test_a_profile_that_does_not_reach_the_disk_leaves_no_file(config, tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match=r"No space left.*forms_dir"):
        teach(config, form())
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_damaged_profile_is_named(config):
    teach(config, form()).write_text("fixed_text = [")
    assert "is damaged" in refusal(across(), config=config)
