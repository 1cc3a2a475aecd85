import pytest

from tests import ships
from tests.daemon.web.calls import MAIN, QUIET, add_days, read, send

TYPED = {"B1": 0, "C": -3.5, "T": -7, "E": -3, "B2": 0.5}
ODD_GAUGE = {
    "unit": "0.01mm",
    "positions": "man",
    "first_side": "starboard",
    "position_of": "gauge",
    "closing_positive": True,
    "distance_mm": 700,
}


async def test_readings_come_back_as_they_were_typed(serve):
    _, client = await serve({"gauge": ODD_GAUGE, "numbered_from": "drive-end"})
    typed = [{"throw": 2, "position": label, "value": value} for label, value in TYPED.items()]
    extra = {"throw": 3, "angle_deg": 47.5, "value": 2}
    await send(client, "readings", {"survey": "../a b?", "readings": [*typed, extra]})
    opened = await read(client, f"{MAIN}/survey", survey="../a b?")
    assert opened["unit"] == "0.01mm"
    assert [one["label"] for one in opened["positions"]] == [*TYPED, "47.5°"]
    values = {(one["throw"], one["position"]): one["value"] for one in opened["readings"]}
    assert values == {(2, label): value for label, value in TYPED.items()} | {(3, "47.5°"): 2}


async def test_a_survey_is_compared_with_any_other_and_nothing_changes(serve):
    keeper, client = await serve()
    await add_days(keeper, 1)
    await send(client, "readings", ships.survey_payload([0.05] * 6, survey="later"))
    for name, other, change in ("later", "s0", 0.04), ("s0", "later", -0.04):
        opened = await read(client, f"{MAIN}/survey", survey=name, against=other)
        assert opened["compared_with"]["survey"] == other
        assert opened["assessment"]["throws"][0]["vertical_change_mm"] == pytest.approx(change)
    assert "compared_with" not in await read(client, f"{MAIN}/survey", survey="later")


@pytest.mark.parametrize(
    ("verticals", "words"),
    [(QUIET, None), ({1: 0.01}, "Not every throw"), ([0.2] * 6, "")],
    ids=["sound", "partial", "over-limits"],
)
async def test_only_a_sound_whole_survey_makes_a_reference_beyond_doubt(serve, verticals, words):
    _, client = await serve()
    await send(client, "readings", ships.survey_payload(verticals, survey="a"))
    doubts = (await read(client, f"{MAIN}/survey", survey="a"))["doubts_as_reference"]
    assert doubts == [] if words is None else words in doubts[0]


async def test_a_check_names_readings_that_fit_no_shaft(serve):
    _, client = await serve()
    readings = [r for throw in range(1, 7) for r in ships.throw_readings(throw, 0.01)]
    assert (await send(client, "check", {"readings": readings}))[1]["doubts"] == []
    readings[11]["value"] += 0.1
    (doubt,) = (await send(client, "check?compared=true", {"readings": readings}))[1]["doubts"]
    assert "throw 3" in doubt.lower()


async def test_an_unknown_survey_is_not_taken_for_a_failed_store(serve):
    _, client = await serve()
    response = await client.get(f"{MAIN}/survey", params={"survey": "nothing"})
    assert (response.status, "no survey 'nothing'" in await response.text()) == (404, True)
