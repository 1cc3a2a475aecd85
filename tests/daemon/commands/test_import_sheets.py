import os
import pty
import subprocess
import sys
from datetime import date, timedelta

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.config import load_config
from crankwatch.store.history import open_history
from tests import forms, ships


class Ship:
    def __init__(self, folder):
        self.folder, self.config = folder, ships.write_config(folder)

    def file(self, name, data):
        (self.folder / name).write_bytes(data if isinstance(data, bytes) else forms.as_csv(data))
        return self.folder / name

    def take(self, *arguments):
        line = ["import", *map(str, arguments), "--config", str(self.config)]
        return CliRunner().invoke(main, line, catch_exceptions=False)

    def stored(self, what="assessments"):
        with open_history(load_config(self.config)) as history:
            return list(getattr(history, what)("main"))


@pytest.fixture
def ship(tmp_path):
    return Ship(tmp_path)


def form(day="2026-11-14", factor=1, head=(), layout=forms.across):
    return [["Date", day], forms.UNIT, *head, *layout(values=forms.scaled(factor))]


def edited(rows):
    rows[-3][4] = 7
    return rows


def test_repeating_renaming_and_saving_another_way_add_nothing(ship):
    assert "1 added" in ship.take(ship.file("a.csv", form())).stdout
    before = ship.stored()
    in_mm = [["14 Nov 2026"], *forms.log(header=("cyl", "pos", "mm"), values=forms.scaled(0.01))]
    copies = [
        ship.file("renamed.csv", form()),
        ship.file("b.xlsx", forms.as_xlsx({"S": form(layout=forms.down)})),
        ship.file("c.tsv", forms.as_csv(in_mm, "\t")),
    ]
    result = ship.take(ship.folder / "a.csv", *copies)
    assert (result.exit_code, ship.stored()) == (0, before)
    assert "0 added, 0 corrected, 4 known" in result.stdout


@pytest.mark.parametrize(
    "second", [form(factor=2), form(head=[["Draught aft", 11]]), form(head=[["Condition", "hot"]])]
)
def test_two_surveys_of_one_day_both_survive(ship, second):
    ship.take(ship.file("a.csv", form(head=[["Draught aft", 7], ["Condition", "cold"]])))
    ship.take(ship.file("b.csv", second))
    assert len(ship.stored()) == 2


def test_near_twins_imported_together_both_survive(ship):
    files = ship.file("a.csv", form()), ship.file("b.csv", edited(form()))
    ship.take(files[0])
    ship.take(*files)
    ship.take(*files)
    assert [one.throws[3].vertical_mm for one in ship.stored()] == pytest.approx([0.06, 0.07])


def test_an_edited_sheet_corrects_its_survey_and_the_old_copy_does_not_undo_that(ship):
    old, new = ship.file("a.csv", form()), ship.file("b.csv", edited(form()))
    ship.take(old)
    assert "1 corrected" in ship.take(new).stdout
    assert "corrected since" in ship.take(old).stdout
    assert "2 known" in ship.take(old, new).stdout
    (only,) = ship.stored()
    assert only.throws[3].vertical_mm == pytest.approx(0.07)


def test_a_sheet_finished_later_completes_its_survey(ship):
    begun = [["Date", "2026-11-14"], forms.UNIT, *(row[:3] for row in forms.across())]
    ship.take(ship.file("a.csv", begun))
    ship.take(ship.file("a.csv", form(head=[["Draught aft", 7]])))
    (only,) = ship.stored()
    assert (len(only.throws), only.condition.draught_aft_m) == (6, 7)


def verticals(ship):
    return [[round(100 * t.vertical_mm, 3) for t in one.throws] for one in ship.stored()]


AS_WRITTEN = [1.75, -6.5, 5, 6, -5.5, 1]
named_or_not = pytest.mark.parametrize("head", [[], [["Survey name", "Ballast"]]])


@named_or_not
@pytest.mark.parametrize(
    ("flags", "undoing", "expected"),
    [
        ("--closing-positive", "--opening-positive", [-v for v in AS_WRITTEN]),
        ("--numbered-from drive-end", "--numbered-from free-end", AS_WRITTEN[::-1]),
        ("--unit um --overrule", "--unit 0.01mm", [v / 10 for v in AS_WRITTEN]),
    ],
)
def test_a_corrected_flag_corrects_the_survey(ship, head, flags, undoing, expected):
    path = ship.file("a.csv", form(head=head))
    ship.take(path)
    assert "1 corrected" in ship.take(path, *flags.split()).stdout
    assert "1 known" in ship.take(path, *flags.split()).stdout
    assert "crankwatch withdraw" in ship.take(path).stdout
    assert verticals(ship) == [pytest.approx(expected)]
    assert "1 corrected" in ship.take(path, *undoing.split()).stdout
    assert verticals(ship) == [AS_WRITTEN]


@named_or_not
@pytest.mark.parametrize(
    ("day", "first", "second"),
    [
        ("03/04/2026", "--date-order dmy", "--date-order mdy"),
        ("03/04/2026", "--date-order mdy", "--date 2026-04-03"),
        ("", "--date 2026-01-05", "--date 2026-01-06"),
        ("2026-11-14", "", "--position-of gauge"),
    ],
)
def test_a_flag_that_cannot_correct_is_refused_with_the_cure(ship, head, day, first, second):
    path = ship.file("a.csv", form(day, head=head))
    ship.take(path, *first.split())
    (before,) = ship.stored()
    result = ship.take(path, *second.split())
    assert (result.exit_code, ship.stored()) == (2, [before])
    assert f"crankwatch withdraw {before.survey}" in result.stderr


def test_the_same_readings_on_another_written_date_are_another_survey(ship):
    for day in ("03/04/2026", "05/04/2026", "2026-06-01"):
        ship.take(ship.file("a.csv", form(day)), "--date-order", "dmy")
    assert len(ship.stored()) == 3


def test_a_second_survey_of_the_same_time_names_the_first(ship):
    ship.take(ship.file("a.csv", form()))
    (first,) = ship.stored()
    assert f"withdraw {first.survey}" in ship.take(ship.file("b.csv", form(factor=2))).stdout
    assert len(ship.stored()) == 2


def test_json_keeps_its_id(ship):
    path = ship.file("a.json", ships.survey_payload([0.01], survey="x", time="2026-01-05T08:00Z"))
    ship.take(path, path)
    assert "1 known" in ship.take(path).stdout
    assert [one.survey for one in ship.stored()] == ["x"]


def test_each_fault_is_reported_and_the_rest_are_imported(ship):
    book = forms.as_xlsx({"Good": form(), "Vague": form("03/04/2026"), "Cover": [["Records"]]})
    undated = ship.file("undated.csv", form()[1:])
    result = ship.take(ship.folder / "absent.csv", undated, ship.file("book.xlsx", book))
    absent, no_date, vague, cover = result.stderr.splitlines()
    assert (result.exit_code, len(ship.stored())) == (2, 1)
    assert "absent.csv" in absent
    assert "--date " in no_date
    assert "worksheet 'Vague': cell B1" in vague
    assert cover.startswith("Skipped")
    assert ship.take(undated, "--date", "2026-02-01").exit_code == 0


def test_a_folder_of_history_shows_progress_and_raises_no_stale_alerts(ship):
    (ship.folder / "old").mkdir()
    for n in range(60):
        day = date(2020, 1, 1) + timedelta(days=30 * n)
        ship.file(f"old/{n:02}.csv", form(day, factor=0.5 if n == 59 else 5))
    result = ship.take(ship.folder / "old")
    assert "Stored 60 of 60" in result.stderr
    assert [one.level for one in ship.stored()].count("alarm") == 59
    newest = ship.stored()[-1]
    assert {event.survey_time for event in ship.stored("alert_log")} <= {newest.time}


@pytest.mark.parametrize("imported_before", [False, True])
def test_reference(ship, imported_before):
    path = ship.file("a.csv", form("2026-01-05"))
    if imported_before:
        ship.take(path)
    ship.take(ship.file("b.csv", form(factor=2)))
    assert ship.take(path, "--reference").exit_code == 0
    first, second = ship.stored()
    assert second.reference.survey == first.survey


def test_a_dry_run_stores_nothing(ship):
    assert "1 read" in ship.take(ship.file("a.csv", form()), "--dry-run").stdout
    assert not (ship.folder / "var").exists()


def alarming(day, factor=1, *, mirrored=False):
    bad = [[0] * 6, [1, -3, 3, 15, 8, 0], [1, -6, 5, 30, 15, 1], [0, -2, 2, 15, 7, 1], [0] * 6]
    values = [
        [round(factor * value, 9) for value in (row[::-1] if mirrored else row)] for row in bad
    ]
    return [["Date", day], forms.UNIT, *forms.across(values=values)]


@pytest.mark.parametrize(
    ("sheet", "right", "as_read"),
    [
        (alarming("2026-12-01", -1), "--closing-positive", "--opening-positive"),
        (
            alarming("2026-12-01", mirrored=True),
            "--numbered-from drive-end",
            "--numbered-from free-end",
        ),
        (alarming("2026-12-01", 0.1), "--unit 0.1mm --overrule", "--unit 0.01mm"),
    ],
)
def test_a_sheet_that_fits_the_past_better_another_way_cannot_clear_an_alert(
    ship, sheet, right, as_read
):
    ship.take(ship.file("a.csv", alarming("2026-11-01")))
    alerts, path = ship.stored("alerts"), ship.file("b.csv", sheet)
    held = ship.take(path)
    assert (held.exit_code, len(ship.stored()), ship.stored("alerts")) == (2, 1, alerts)
    assert right.split()[0] in held.stderr
    assert ship.take(path, *as_read.split()).exit_code == 0
    assert ship.take(path, *right.split()).exit_code == 0
    assert verticals(ship)[1] == verticals(ship)[0]


def test_a_repair_clears_the_alert_and_a_worse_sheet_is_never_held_back(ship):
    ship.take(ship.file("a.csv", alarming("2026-10-01", 0.2)))
    worse = ship.take(ship.file("b.csv", alarming("2026-11-01", 2)))
    assert (worse.exit_code, "CHECK THE SHEET" in worse.stderr) == (0, True)
    mended = ship.take(ship.file("c.csv", form("2026-12-01")))
    assert (mended.exit_code, mended.stderr, len(ship.stored())) == (0, "", 3)


def test_old_history_is_marked_and_not_held_back(ship):
    ship.take(ship.file("a.csv", alarming("2026-11-01")))
    old = ship.take(ship.file("b.csv", alarming("2026-01-01", -1)))
    assert (old.exit_code, "opposite sign" in old.stderr) == (0, True)
    assert "filed as history" in old.stdout


def test_a_mixed_folder_goes_to_the_engines_that_it_names(ship):
    ship.config = ships.write_config(
        ship.folder, engines=dict.fromkeys(("main", "aux1"), ships.SLOW6)
    )
    (ship.folder / "old").mkdir()
    ship.file("old/a.csv", form(head=[["Main engine deflection"]]))
    ship.file("old/b.ods", forms.as_ods({"D-G 1": form(factor=2, head=[["Engine", "D/G 1"]])}))
    ship.file("old/c.xls", forms.as_xls({"A": form("2026-01-05")}))
    result = ship.take(ship.folder / "old")
    assert (result.exit_code, "c.xls" in result.stderr, "--engine" in result.stderr) == (
        2,
        True,
        True,
    )
    with open_history(load_config(ship.config)) as history:
        stored = [list(history.assessments(engine)) for engine in ("main", "aux1")]
    assert [[one.throws[3].vertical_mm for one in own] for own in stored] == [[0.06], [0.12]]


def test_it_shows_how_the_sheet_was_read(ship):
    lines = [
        " ".join(line.split()) for line in ship.take(ship.file("a.csv", form())).stdout.splitlines()
    ]
    assert {
        "T (top) 1.5 -6 5 6 -6 1",
        "Unit: 1/100 mm (cell A2)",
        "Engine: main (the config)",
    } <= set(lines)


def strange(day):
    return [["Date", day], forms.UNIT, *forms.across(["B1", "Kiri", "T", "Kanan", "B2"])]


def test_a_script_is_not_asked_but_may_answer_and_save(ship):
    path = ship.file("a.csv", strange("2026-01-05"))
    refused = ship.take(path)
    assert (refused.exit_code, "--answer label:kiri=VALUE" in refused.stderr) == (2, True)
    answers = ["--answer", "label:kiri=port", "--answer", "label:kanan=starboard"]
    assert ship.take(path, *answers, "--save-form").exit_code == 0
    assert ship.take(ship.file("b.csv", strange("2026-02-05"))).exit_code == 0


def test_a_terminal_is_asked_once_for_a_folder_of_one_form(ship):
    (ship.folder / "old").mkdir()
    for month in (1, 2):
        ship.file(f"old/{month}.csv", strange(f"2026-0{month}-05"))
    ours, theirs = pty.openpty()
    os.write(ours, b"9999\n2\n4\ny\n")
    line = [
        sys.executable,
        "-m",
        "crankwatch",
        "import",
        ship.folder / "old",
        "--config",
        ship.config,
    ]
    result = subprocess.run(
        line, stdin=theirs, stderr=theirs, stdout=subprocess.PIPE, timeout=300, check=False
    )
    shown = os.read(ours, 2**16).decode()
    for end in (ours, theirs):
        os.close(end)
    assert (result.returncode, shown.count("'Kiri'")) == (0, 1)
    assert [one.throws[0].horizontal_mm for one in ship.stored()] == [0.01, 0.01]
