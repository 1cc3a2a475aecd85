"""From ships' files and backups, good and bad, to one page."""

import json
import lzma
import os
import shutil
import sqlite3
from contextlib import closing
from datetime import timedelta
from html.parser import HTMLParser

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.fleet import pack
from crankwatch.fleet.page import fleet_page, read_fleet
from crankwatch.fleet.sisters import families
from crankwatch.store.database import back_up
from crankwatch.store.history import open_history
from crankwatch.times import utc_now
from tests import histories, ships
from tests.watch import LEVEL, START, Watch, day

ALARM = [0.01, 0.1, 0.26, 0.1, 0.01, 0.0]
NOW = START + timedelta(days=20)


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


@pytest.fixture
def ship(tmp_path, keep):
    def launch(vessel, verticals=None, main=None, **tables):
        folder = tmp_path / f"ship-{len(list(tmp_path.iterdir()))}"
        watch = keep(Watch(folder, main, vessel=vessel, **tables))
        if verticals:
            watch.survey(verticals, survey="first", time=day(0))
        return watch

    return launch


def mail(watch, path):
    path.write_bytes(pack.make_pack(watch.config, watch.history, watch.now).data)
    return path


def rewrite(path, change):
    lines = [json.loads(line) for line in lzma.decompress(path.read_bytes()).splitlines()]
    change(lines)
    path.write_bytes(lzma.compress("\n".join(map(json.dumps, lines)).encode(), preset=0))


def released_backup(path):
    with closing(sqlite3.connect(path)) as db:
        db.executescript((ships.DATA / "stores" / "version-1.sql").read_text())
        db.execute("PRAGMA journal_mode = WAL")


def levels(fleet):
    return [(ship.name, ship.level) for ship in fleet.ships]


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def test_a_file_holds_the_whole_history(ship, inbox):
    watch = ship("aurora", LEVEL)
    watch.act("reference", survey="first")
    for number, name in enumerate(("wrong", "bad"), 1):
        watch.wait(days=1)
        watch.survey(ALARM, survey=name, time=day(number))
    watch.act("withdraw", survey="wrong")
    watch.act("record-work", work="realigned", time=day(-9))
    path = mail(watch, inbox / "a")

    def held(history):
        lists = (history.assessments(), history.alerts(), history.alert_log(), history.changes())
        return [*map(list, lists), history.references("main"), [history.survey("main", "bad")]]

    with pack.open_pack(path, pack.read_label(path)) as ashore:
        assert held(ashore) == held(watch.history)
        assert all(held(ashore))
        assert len(ashore.changes()) == 3


def test_a_file_holds_no_secret_and_no_address(ship, inbox):
    influxdb = {"url": "http://trends.invalid", "bucket": "b", "org": "o", "token": "hush-hush"}
    watch = ship("aurora", LEVEL, influxdb=influxdb, mqtt={"username": "hush-user"})
    text = lzma.decompress(mail(watch, inbox / "a").read_bytes()).decode()
    assert "stroke_mm" in text
    assert [word for word in ("hush", "trends.invalid", str(inbox.parent)) if word in text] == []


def test_a_long_history_is_cut_but_keeps_its_reference(ship, inbox, monkeypatch):
    monkeypatch.setattr(pack, "_SURVEYS_SENT", pack._SURVEYS_SENT.replace("1000", "2"))
    watch = ship("aurora", LEVEL)
    watch.act("reference", survey="first")
    for number in range(1, 5):
        watch.wait(days=1)
        watch.survey(LEVEL, survey=f"s{number}", time=day(number))
    path = mail(watch, inbox / "a")
    with pack.open_pack(path, pack.read_label(path)) as ashore:
        assert sorted(ashore.survey_ids("main")) == ["first", "s3", "s4"]
    assert "leaves out 2 old surveys" in fleet_page(read_fleet(inbox, NOW), NOW)


def test_ships_are_ranked_and_one_cause_counts_once(ship, inbox):
    seen, late = ship("a-seen", ALARM), ship("late", LEVEL, {"surveys": {"overdue_days": 5}})
    for key in seen.shown():
        seen.act("acknowledge", key=key)
    bare = {"main": {"throws": 6, "limits": {"warning_mm": 0.2, "neighbour_warning_mm": 0.2}}}
    half_known = ship("half-known", LEVEL, engines=dict.fromkeys(("main", "aux"), ships.SLOW6))
    unseen = ship("unseen", ALARM)
    for watch in (seen, late, half_known, unseen, ship("bare", ALARM, engines=bare)):
        mail(watch, inbox / watch.config.vessel)
    back_up(ship("a-sound", LEVEL).path, inbox / "backup.db")

    fleet = read_fleet(inbox, NOW)
    assert levels(fleet) == [
        ("unseen", "alarm"),
        ("a-seen", "alarm"),
        ("bare", "warning"),
        ("late", "caution"),
        ("half-known", None),
        ("a-sound", "normal"),
    ]
    assert len(fleet.ships[0].causes) == len(unseen.shown()) < len(unseen.present())
    assert [one.name for one in fleet.ships if one.engines[0].overdue] == ["late"]
    assert "The file is from before it fell due" in fleet_page(fleet, NOW)


def test_the_newest_file_speaks_whatever_its_name_or_kind(ship, inbox):
    watch = ship("aurora", LEVEL)
    watch.wait(days=1)
    watch.survey(ALARM, survey="wrong", time=day(1))
    shutil.copy(mail(watch, inbox / "z.crankwatch"), inbox / "z (2).crankwatch")
    watch.wait(days=1)
    watch.act("withdraw", survey="wrong")
    (inbox / "march").mkdir()
    back_up(watch.path, inbox / "march" / "a.bin")
    fleet = read_fleet(inbox, NOW)
    assert (levels(fleet), fleet.unread) == ([("aurora", "normal")], [])
    assert (fleet.ships[0].engines[0].count, fleet.ships[0].notes) == (1, [])


def test_a_file_from_the_future_hides_no_later_alarm(ship, inbox):
    watch = ship("aurora", LEVEL)
    rewrite(mail(watch, inbox / "a"), lambda lines: lines[0].update(written="2099-01-01T00:00Z"))
    watch.wait(days=1)
    watch.survey(ALARM, time=day(1))
    mail(watch, inbox / "b")
    (found,) = read_fleet(inbox, NOW).ships
    assert (found.level, "dated in the future" in found.notes[0]) == ("alarm", True)


def test_the_imo_number_tells_namesakes_apart_and_follows_a_new_name(ship, inbox):
    mail(ship("star", ALARM, imo_number="9074729"), inbox / "a")
    mail(ship("star", LEVEL, imo_number="9176187"), inbox / "b")
    renamed = ship("comet", LEVEL, imo_number="9176187")
    renamed.wait(days=1)
    mail(renamed, inbox / "c")
    fleet = read_fleet(inbox, NOW)
    assert levels(fleet) == [("star", "alarm"), ("comet", "normal")]
    assert "store has changed since b" in fleet.ships[1].notes[0]


def test_a_backup_of_the_first_release_is_shown_and_left_as_it_was(ship, inbox):
    released_backup(inbox / "old.db")
    before = (inbox / "old.db").read_bytes()
    (found,) = read_fleet(inbox, NOW).ships
    assert (found.name, found.level) == ("aurora", "warning")
    assert "no config" in found.notes[0]
    later = read_fleet(inbox, NOW + timedelta(days=200))
    assert later.ships[0].engines[0].overdue
    assert "Throw 3" in fleet_page(later, NOW)
    assert [path.read_bytes() for path in inbox.iterdir()] == [before]

    earlier = ship("aurora")
    earlier.wait(days=-300)
    mail(earlier, inbox / "earlier")
    (found,) = read_fleet(inbox, NOW).ships
    assert (found.file.name, found.level) == ("old.db", "warning")
    assert found.engines[0].outlook is not None


def test_a_file_from_an_older_store_is_migrated(ship, inbox, tmp_path):
    released_backup(tmp_path / "old.db")

    def from_version_1(lines):
        lines[0]["store_version"] = 1
        with closing(sqlite3.connect(tmp_path / "old.db")) as db:
            lines[1:] = [pack._table(db, name) for name in ("surveys", "alerts")]

    rewrite(mail(ship("aurora"), inbox / "a"), from_version_1)
    assert levels(read_fleet(inbox, NOW)) == [("aurora", "warning")]


def test_a_config_that_is_not_understood_loses_no_alarm(ship, inbox):
    path = mail(ship("aurora", ALARM), inbox / "a")
    rewrite(path, lambda lines: lines[0]["config"]["engines"]["main"].update(new_key=1))
    (found,) = read_fleet(inbox, NOW).ships
    assert (found.level, "new_key" in found.notes[0]) == ("alarm", True)


def with_sql(script):
    def change(path):
        with closing(sqlite3.connect(path)) as db:
            db.executescript(script)

    return change


def flip_a_late_byte(path):
    data = bytearray(path.read_bytes())
    data[-100] ^= 1
    path.write_bytes(data)


def cut_short(path):
    os.truncate(path, path.stat().st_size - 200)


def swell(path):
    rewrite(path, lambda lines: lines.append(" " * 2**21))


@pytest.mark.parametrize(
    ("kind", "damage", "reason"),
    [
        ("pack", cut_short, "cut short"),
        ("pack", flip_a_late_byte, "damaged"),
        ("pack", lambda path: path.write_bytes(b""), "damaged"),
        ("pack", lambda path: os.truncate(path, pack.MOST_BYTES + 1), "over the limit"),
        ("pack", swell, "unpacks to over"),
        ("pack", lambda path: rewrite(path, lambda lines: lines[0].update(version=2)), "upgrade"),
        ("pack", lambda path: rewrite(path, lambda lines: lines[0].pop("written")), "written"),
        ("pack", lambda path: rewrite(path, lambda lines: lines[1].update(table="x")), "damaged"),
        ("pack", lambda path: rewrite(path, lambda lines: lines.append([])), "damaged"),
        ("backup", lambda path: os.truncate(path, 20_000), "damaged"),
        ("backup", with_sql("PRAGMA user_version = 99"), "upgrade"),
        ("backup", with_sql("PRAGMA application_id = 1"), "not crankwatch's"),
        ("backup", with_sql("UPDATE alerts SET alert = '{'"), "damaged"),
        ("backup", with_sql("DROP TABLE alerts; CREATE VIEW alerts AS SELECT 1"), "changed"),
    ],
)
def test_a_bad_file_is_named_and_the_rest_are_shown(ship, inbox, monkeypatch, kind, damage, reason):
    monkeypatch.setattr(pack, "MOST_UNPACKED_BYTES", 2**20)
    mail(ship("sound", LEVEL), inbox / "good")
    watch = ship("aurora", ALARM)
    mail(watch, inbox / "bad") if kind == "pack" else back_up(watch.path, inbox / "bad")
    damage(inbox / "bad")
    fleet = read_fleet(inbox, NOW)
    assert levels(fleet) == [("sound", "normal")]
    assert [(one.file, reason in one.reason) for one in fleet.unread] == [("bad", True)]


def test_an_older_file_stands_in_for_a_damaged_one_and_says_so(ship, inbox):
    watch = ship("aurora", LEVEL)
    mail(watch, inbox / "old")
    watch.wait(days=1)
    cut_short(mail(watch, inbox / "new"))
    (found,) = read_fleet(inbox, NOW).ships
    assert "new could not be read" in found.notes[0]


@pytest.mark.parametrize("name", ["a copy", "the same again"])
def test_a_damaged_copy_is_named_and_casts_no_doubt(ship, inbox, name):
    watch = ship("aurora", LEVEL)
    mail(watch, inbox / "good")
    cut_short(mail(watch, inbox / name))
    fleet = read_fleet(inbox, NOW)
    assert [one.file for one in fleet.unread] == [name]
    assert [one.notes for one in fleet.ships] == [[]]


def test_a_ships_text_stays_text(ship, inbox):
    text = '<img src=x onerror="a()">{{ 7*7 }}'
    engines = dict.fromkeys((text, "main"), ships.SLOW6 | {"type": text})
    watch = ship(text, engines=engines)
    for engine in engines:
        watch.send(ships.survey_payload(ALARM, survey=text, time=day(0)), engine)
    watch.act("acknowledge", key=next(iter(watch.shown())), by=text)
    watch.act("record-work", work="realigned", time=day(-9), note=text)
    mail(watch, inbox / text)
    (inbox / f"{text}.2").write_text(text)
    tags, words, parser = set(), [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), words.append
    parser.feed(fleet_page(read_fleet(inbox, NOW), NOW))
    assert not tags & {"img", "script", "link"}
    assert "".join(words).count(text) >= 10


def test_sisters_are_lined_up_from_the_free_end(ship, inbox):
    verticals = [0.01, 0.02, 0.03, 0.04, 0.05, 0.07]
    mail(ship("a", verticals, {"type": "6S42"}), inbox / "a")
    mail(ship("b", verticals[::-1], {"numbered_from": "drive-end"}), inbox / "b")
    mail(ship("c", LEVEL), inbox / "c")
    mail(ship("longer", LEVEL, {"stroke_mm": 1300}), inbox / "d")
    (family,) = families(read_fleet(inbox, NOW).ships)
    assert sorted(sister.ship.name for sister in family.sisters) == ["a", "b", "c"]
    assert (family.title[:4], family.medians_mm) == ("6S42", verticals)


def test_drift_is_found_ashore(tmp_path, inbox):
    life = histories.Life(rate_mm=-0.005)
    config = life.config().model_copy(update={"data_dir": tmp_path / "var"})
    histories.store(config, life.messages())
    with open_history(config) as history:
        now = history.newest("main").time
        (inbox / "a").write_bytes(pack.make_pack(config, history, now).data)
    fleet = read_fleet(inbox, now)
    (moving,) = fleet.ships[0].engines[0].outlook.bearings
    assert moving.bearing == 4
    assert moving.message in fleet_page(fleet, now).partition('<section id="drift">')[2]


def test_the_two_commands(tmp_path, inbox):
    config_file, page = ships.write_config(tmp_path), inbox / "fleet.html"
    assert "no store yet" in run("pack", "--config", config_file).stderr
    assert run("fleet", inbox, "--out", page).exit_code == 2
    with Watch(tmp_path) as watch:
        watch.now = utc_now()
        watch.survey(ALARM)
    assert run("pack", "--config", config_file, "--out", config_file).exit_code == 2
    assert run("pack", "--config", config_file, "--out", inbox).exit_code == 0
    (inbox / "torn.crankwatch").write_bytes(pack.MAGIC)
    for flags, status in ((["--reports"], 0), (["--reports", "--fail-on", "alarm"], 1)):
        result = run("fleet", inbox, "--out", page, *flags)
        assert result.exit_code == status
        assert [line.partition(":")[0] for line in result.stderr.splitlines()] == [
            "torn.crankwatch"
        ]
    (report,) = (inbox / "fleet-ships").iterdir()
    assert "aurora" in report.read_text()
    assert f'href="fleet-ships/{report.name}"' in page.read_text()
    assert "torn.crankwatch" in page.read_text()


def test_many_processes_give_the_same_page(ship, inbox, monkeypatch):
    mail(ship("a", ALARM), inbox / "a")
    mail(ship("b", LEVEL), inbox / "b")
    flip_a_late_byte(mail(ship("c", LEVEL), inbox / "c"))
    alone = fleet_page(read_fleet(inbox, NOW), NOW)
    monkeypatch.setattr("crankwatch.fleet.page._SHIPS_WORTH_A_PROCESS", 1)
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    assert fleet_page(read_fleet(inbox, NOW), NOW) == alone
