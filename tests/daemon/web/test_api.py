import asyncio
import json
import sqlite3
from contextlib import closing
from datetime import timedelta
from urllib.parse import quote

import pytest

from crankwatch.alerts.health import check_for
from crankwatch.config import MONITOR
from crankwatch.levels import Level
from crankwatch.store.database import store_path
from crankwatch.times import iso
from crankwatch.web import past, state
from tests import ships
from tests.daemon.web.calls import MAIN, QUIET, START, add_days, alert, read, send


async def test_posted_readings_are_assessed_and_queued_for_mqtt(serve):
    keeper, client = await serve()
    assert "assessment" not in (await read(client, "/api/state"))["engines"][0]
    payload = ships.survey_payload({3: 0.3}, survey="a")
    assert await send(client, "readings", payload) == (200, {"outcome": "accepted", "survey": "a"})
    assert (await send(client, "readings", payload))[1]["outcome"] == "duplicate"
    assessment = (await read(client, "/api/state"))["engines"][0]["assessment"]
    assert assessment["throws"][0]["vertical_mm"] == pytest.approx(0.3)
    assert (await alert(client, "vertical-throw-3"))["level"] == "alarm"
    with keeper.monitor() as monitor:
        assert monitor.history.waiting()["mqtt"] > 0
        stored = json.loads(monitor.history.newest("main").to_json())
    assert assessment | {"concerns": None} == stored | {"concerns": None}


async def test_refused_readings_are_explained_and_kept(serve):
    keeper, client = await serve()
    status, answer = await send(client, "readings", ships.survey_payload({9: 0.01}))
    assert (status, "unknown throw 9" in answer["error"]) == (400, True)
    with keeper.monitor() as monitor:
        assert [one.reason for one in monitor.history.rejections()] == [answer["error"]]


async def test_a_check_judges_and_stores_nothing(serve):
    keeper, client = await serve()
    version = keeper.version
    _, answer = await send(client, "check", ships.survey_payload({2: -0.15}))
    assert "vertical-throw-2" in [one["key"] for one in answer["assessment"]["concerns"]]
    status, answer = await send(client, "check", ships.survey_payload({2: 30}))
    assert (status, "absurd" in answer["refusal"]) == (200, True)
    assert keeper.version == version
    assert (await read(client, f"{MAIN}/surveys"))["count"] == 0


async def test_an_escalation_is_not_acknowledged_unseen(serve):
    _, client = await serve()
    await send(client, "readings", ships.survey_payload({3: 0.3}))
    action = {"action": "acknowledge", "key": "vertical-throw-3", "by": "2/E"}
    status, answer = await send(client, "commands", action | {"level": "warning"})
    assert (status, "has risen" in answer["error"]) == (400, True)
    assert (await send(client, "commands", action | {"level": "alarm"}))[0] == 200
    assert (await alert(client, "vertical-throw-3"))["state"] == "acknowledged"
    latest = (await read(client, "/api/alert-log"))["events"][0]
    assert (latest["event"], latest["by"]) == ("acknowledged", "2/E")


async def test_commands_reach_the_monitor_but_no_made_up_topic(serve):
    keeper, client = await serve()
    action = {"action": "acknowledge", "key": "disk", "by": "2/E"}
    assert (await send(client, "commands", action, "/api/engines/%23"))[0] == 404
    with keeper.monitor() as monitor:
        assert monitor.history.waiting()["mqtt"] == 0
    keeper.observe(MONITOR, [check_for("disk", Level.WARNING, "nearly full")])
    assert (await send(client, "commands", action, "/api/engines/monitor"))[0] == 200
    assert (await alert(client, "disk"))["state"] == "acknowledged"


async def test_a_waiting_request_gets_the_news(serve, monkeypatch):
    monkeypatch.setattr(state, "HEARTBEAT_S", 3600)
    keeper, client = await serve()
    before = await read(client, "/api/state")
    waiting = asyncio.create_task(read(client, "/api/state", after=before["version"]))
    assert not (await asyncio.wait([waiting], timeout=0.4))[0]
    await add_days(keeper, 1)
    assert (await asyncio.wait_for(waiting, 60))["engines"][0]["assessment"]["survey"] == "s0"


async def test_without_news_a_waiting_request_is_still_answered(serve, monkeypatch):
    monkeypatch.setattr(state, "HEARTBEAT_S", 0.05)
    keeper, client = await serve()
    assert (await read(client, "/api/state", after=keeper.version))["version"] == keeper.version


async def test_many_pages_share_one_reading_of_the_store(serve, monkeypatch):
    monkeypatch.setattr(state, "_FRESH_FOR_S", 3600)
    snapshots = iter(START + timedelta(seconds=n) for n in range(30))
    monkeypatch.setattr(state, "utc_now", lambda: next(snapshots))
    _, client = await serve()
    answers = await asyncio.gather(*(read(client, "/api/state") for _ in range(30)))
    assert len({answer["time"] for answer in answers}) == 1


async def test_a_store_that_cannot_be_written_is_shown_and_refuses_changes(serve):
    keeper, client = await serve()
    keeper.fail(sqlite3.OperationalError("database or disk is full"))
    assert (await send(client, "readings", ships.survey_payload(QUIET)))[0] == 503
    assert "disk is full" in (await read(client, "/api/state"))["troubles"][0]
    assert (await alert(client, "store"))["level"] == "alarm"


async def test_a_store_that_cannot_be_read_does_not_pass_for_a_quiet_ship(serve):
    keeper, client = await serve()
    keeper.close()
    store_path(keeper.config.data_dir).write_bytes(b"damaged " * 1000)
    answer = await read(client, "/api/state")
    assert not answer["store_readable"]
    assert "cannot be read" in answer["troubles"][0]
    assert (await client.get(f"{MAIN}/trend")).status == 503


async def test_a_trend_is_bounded_and_keeps_both_ends(serve, monkeypatch):
    monkeypatch.setattr(past, "MOST_TREND_POINTS", 4)
    keeper, client = await serve()
    await add_days(keeper, 10)
    whole = await read(client, f"{MAIN}/trend")
    assert whole["count"] == 10
    assert [point["survey"] for point in whole["points"]] == ["s0", "s3", "s6", "s9"]
    part = await read(client, f"{MAIN}/trend", **{"from": "2020-01-03", "to": "2020-01-04"})
    assert [point["survey"] for point in part["points"]] == ["s2", "s3"]


async def test_running_readings_stay_apart(serve):
    keeper, client = await serve()
    await add_days(keeper, 1)
    await send(client, "readings", ships.survey_payload([0.5] * 6, survey="r", running=True))
    (engine,) = (await read(client, "/api/state"))["engines"]
    assert (engine["assessment"]["survey"], engine["running"]["survey"]) == ("s0", "r")
    for running, survey in ("false", "s0"), ("true", "r"):
        points = (await read(client, f"{MAIN}/trend", running=running))["points"]
        assert [point["survey"] for point in points] == [survey]


async def test_an_old_reference_stays_listed_and_is_drawn(serve, monkeypatch):
    monkeypatch.setattr(past, "MOST_SURVEYS", 2)
    keeper, client = await serve()
    await add_days(keeper, 6)
    await send(client, "commands", {"action": "reference", "survey": "s0", "by": "C/E"})
    listed = (await read(client, f"{MAIN}/surveys"))["surveys"]
    roles = [(one["survey"], one["reference"]) for one in listed]
    assert roles == [("s5", False), ("s4", False), ("s0", True)]
    older = (await read(client, f"{MAIN}/surveys", **{"from": "2020-01-02"}))["surveys"]
    assert [one["survey"] for one in older] == ["s2", "s1", "s0"]
    assert (await read(client, "/api/state"))["engines"][0]["reference"]["survey"] == "s0"


async def test_the_layout_runs_from_the_free_end_in_the_users_numbers(serve):
    _, client = await serve({"numbered_from": "drive-end", "gauge": {"first_side": "starboard"}})
    layout = (await read(client, "/api/state"))["engines"][0]["layout"]
    assert layout["bearings"][0] == {"bearing": 7, "x_mm": 0}
    assert (layout["throws"][-1]["throw"], layout["throws"][-1]["x_mm"]) == (1, 6875)
    places = [(one["label"], one["angle_deg"]) for one in layout["gauge"]["positions"]]
    assert places == [("B1", 150), ("S", 90), ("T", 0), ("P", 270), ("B2", 210)]


async def test_any_engine_name_has_an_address(serve):
    name = "D.G {1}? 50% ü"
    _, client = await serve(engines={name: ships.SLOW6})
    path = f"/api/engines/{quote(name)}"
    assert (await send(client, "readings", ships.survey_payload(QUIET), path))[0] == 200


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/api/engines/aux/trend", 404, "unknown engine 'aux'"),
        (f"{MAIN}/trend?from=yesterday", 400, "ISO 8601"),
        (f"{MAIN}/trend?form=2020-01-01", 400, "did you mean 'from'"),
        ("/api/state?after=x", 400, "after"),
        (f"{MAIN}/readings", 405, "Not Allowed"),
    ],
)
async def test_a_bad_request_is_explained(serve, path, status, words):
    _, client = await serve()
    response = await client.get(path)
    assert response.status == status
    assert words in (await response.json())["error"]


async def test_the_state_is_what_stands_and_names_what_was_not_judged(serve):
    _, client = await serve()
    assert "level" not in (await read(client, "/api/state"))["engines"][0]
    await send(client, "readings", ships.survey_payload({3: 0.3}, survey="a"))
    await send(client, "readings", ships.survey_payload({1: 0.0}, survey="b"))
    (engine,) = (await read(client, "/api/state"))["engines"]
    assert (engine["level"], engine["surveys"]) == ("alarm", ["b", "a"])
    assert [one["throw"] for one in engine["assessment"]["throws"]] == [1, 3]
    assert "No deflection was read for throws 2" in engine["not_judged"][0]


async def test_a_bad_survey_that_raises_nothing_is_said_to_be_history(serve):
    _, client = await serve()
    await send(client, "readings", ships.survey_payload(QUIET))
    old = ships.survey_payload([0.3] * 6, survey="old", time=iso(START))
    assert (await send(client, "readings?by_hand=true", old))[1]["filed_as_history"]


async def test_the_page_answers_while_another_process_holds_the_write_lock(serve):
    keeper, client = await serve()
    await add_days(keeper, 1)
    with closing(sqlite3.connect(store_path(keeper.config.data_dir))) as other:
        other.execute("BEGIN IMMEDIATE")
        saving = asyncio.create_task(send(client, "readings", ships.survey_payload({3: 0.3})))
        await asyncio.wait([saving], timeout=0.1)
        assert (await read(client, "/api/state"))["engines"][0]["assessment"]["survey"] == "s0"
        assert (await read(client, f"{MAIN}/survey", survey="s0"))["readings"]
        assert not saving.done()
    assert (await saving)[0] == 200


async def test_a_net_trend_takes_out_draught_and_keeps_a_drift(serve):
    keeper, client = await serve()
    await add_days(keeper, 1)
    unlearnt = await read(client, f"{MAIN}/trend", net="true")
    assert (unlearnt["net"], len(unlearnt["points"])) == (False, 1)
    for month in range(1, 13):
        draught = 12 if month % 2 == 0 else 7
        sag = 0.01 * (draught - 7) + 0.001 * month
        condition = {"draught_aft_m": draught, "running_hours": 500 * month}
        fields = {"time": f"2021-{month:02}-01T08:00:00Z", "condition": condition}
        await send(client, "readings", ships.survey_payload([sag] * 6, **fields))
    net = await read(client, f"{MAIN}/trend", net="true", **{"from": "2021-01-01"})
    verticals = [point["throws"][2]["vertical_mm"] for point in net["points"]]
    assert verticals == pytest.approx([0.05 + 0.001 * month for month in range(1, 13)], abs=0.001)
