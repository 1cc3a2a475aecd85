"""Typing in a survey, by hand or with a gauge that acts as a keyboard."""

import time

import pytest
from playwright.sync_api import expect

from tests import ships
from tests.browser.steps import (
    MAN_DIAL,
    TABLET,
    cell,
    follow,
    press,
    result,
    save,
    save_if_doubted,
    type_throw,
)


def test_a_throw_is_not_called_within_limits_that_did_not_apply(start_daemon, visit):
    hot_only = {"limits": {"only_stated": True, "hot": {"alarm_mm": 0.12}}}
    page = visit(start_daemon(MAN_DIAL | hot_only), "view=entry")
    type_throw(page, 3, "0 15 30 15 0")
    expect(result(page, 3)).to_contain_text("Throw 3 may be outside the limits")
    expect(result(page, 3).locator(".badge")).to_have_text("Caution")
    page.get_by_label("Engine temperature, °C").fill("20")
    page.keyboard.press("Tab")
    expect(result(page, 3)).to_contain_text("The limits are for a hot engine")


def test_a_typed_survey_is_checked_throw_by_throw_and_assessed(start_daemon, client, visit):
    page = visit(start_daemon(MAN_DIAL), "view=entry", **TABLET)
    expect(page.locator(".throw-row").first.locator(".cell b")).to_have_text(
        ["B1", "C", "T", "E", "B2"]
    )
    page.get_by_label("Draught aft").fill("11,2")
    type_throw(page, 1, "0 0,5 +1,5 1 0")
    expect(result(page, 1)).to_contain_text("Within limitsvertical +0.015 · horizontal −0.005")
    type_throw(page, 2, "0 −1 2 -1 0")
    page.get_by_label("Change the sign of T at throw 2").tap()
    expect(cell(page, 2, "T")).to_have_value("-2")
    type_throw(page, 3, "0 13 26 13 0")
    expect(result(page, 3)).to_contain_text("alarm limit")
    expect(page.locator("#tally")).to_have_text("3 of 6 throws")
    assert client.heard("/assessment") == []
    for throw in 4, 5, 6:
        type_throw(page, throw, "0 0 0 0 0")

    save(page)
    save_if_doubted(page)
    expect(page.locator("#receipt")).to_contain_text("Alarm")
    assessment = client.expect("main/assessment", complete=True)
    verticals = [throw["vertical_mm"] for throw in assessment["throws"]]
    assert verticals == pytest.approx([0.015, -0.02, 0.26, 0, 0, 0])
    assert assessment["condition"] == {"draught_aft_m": 11.2}

    page.get_by_role("button", name="Correct it").click()
    type_throw(page, 3, "0 1 2 1 0")
    press(page, "Save correction")
    client.expect("alerts/vertical-throw-3", state="returned")
    expect(page.locator("#receipt")).to_contain_text("Every throw is within its limits")


def test_the_form_guesses_nothing(start_daemon, client, visit):
    page = visit(start_daemon({"gauge": {}}), "view=entry")
    foot = page.locator(".form-foot")
    type_throw(page, 1, "0 8 0 8 0")
    type_throw(page, 2, "0 1..5")
    type_throw(page, 3, "0 9000")
    expect(result(page, 2)).to_contain_text("P is not a number")
    save(page)
    expect(foot).to_contain_text("throw 2, P is not a number")
    cell(page, 2, "P").fill("")
    save(page)
    expect(foot).to_contain_text("choose the unit")

    page.get_by_label("Unit of the readings").select_option("0.01mm")
    expect(result(page, 1)).to_contain_text("again")
    expect(result(page, 3)).to_contain_text("absurd")
    cell(page, 3, "P").fill("1")
    page.get_by_label("Running hours").fill("31,200")
    save(page)
    expect(foot).to_contain_text("thousands separator")
    page.get_by_label("Running hours").fill("31200")
    page.get_by_label("Taken at").press_sequentially("0304")
    save(page)
    expect(foot).to_contain_text("give the time in full")
    assert client.heard("/assessment") == []

    page.get_by_label("Taken at").fill("2025-03-04T08:15")
    save(page)
    expect(page.get_by_role("dialog")).to_contain_text("hrow 1")
    press(page, "Go back and check")
    assert client.heard("/assessment") == []
    save(page)
    press(page, "Save anyway")
    client.expect("main/assessment", time="2025-03-04T08:15:00Z")


def test_typed_values_outlast_news_a_reload_and_a_lost_daemon(start_daemon, client, visit):
    daemon = start_daemon(MAN_DIAL)
    page = visit(daemon, "view=entry", tolerated=("net::ERR_",), **TABLET)
    type_throw(page, 1, "0 1")
    page.keyboard.type("2,")
    place = cell(page, 1, "T").bounding_box()
    client.publish(
        ships.survey_payload([0.2] * 6, unit="mm", gauge={"positions": "port-starboard"})
    )
    expect(page.locator("#annunciator")).to_contain_text("warning")
    page.keyboard.type("5")
    assert cell(page, 1, "T").bounding_box() == place
    page.reload()
    expect(cell(page, 1, "T")).to_have_value("2,5")

    daemon.kill()
    cell(page, 1, "E").fill("1")
    cell(page, 1, "B2").fill("0")
    expect(result(page, 1)).to_contain_text("Not checked")
    save(page)
    expect(page.locator(".form-foot")).to_contain_text("Not saved")
    daemon.start()
    expect(result(page, 1)).to_contain_text("Within limits")
    save(page)
    expect(page.locator("#receipt")).to_contain_text("Partial")
    page.reload()
    expect(cell(page, 1, "T")).to_have_value("")


def test_a_gauge_that_types_fills_the_form_and_names_its_own_unit(start_daemon, client, visit):
    page = visit(start_daemon(MAN_DIAL), "view=entry")
    cell(page, 1, "B1").focus()
    for typed, ending in [
        ("+000.000mm", "Enter"),
        ("DT10000+00000000.02M", "Tab"),
        ("01A+0000.040 mm", "Enter"),
        ("+ 20 µm", "Tab"),
        ("-0,000 MM", "Tab"),
        *((inches, "Tab") for inches in ("0in", "-.0005 in", '-0.0010"', "-0.00050I", "0 inch")),
    ]:
        page.keyboard.type(typed)
        page.keyboard.press(ending)
    expect(result(page, 1)).to_contain_text("vertical +0.040 · horizontal 0.000")
    expect(result(page, 2)).to_contain_text("vertical −0.025")
    expect(cell(page, 1, "C")).to_have_value("0.02 mm")

    # CR and LF come as two presses of Enter, a few milliseconds apart.
    keys = page.context.new_cdp_session(page)
    page.keyboard.type("0.000")
    now = time.time()
    for delay in 0, 0.01:
        enter = {"type": "keyDown", "key": "Enter", "timestamp": now + delay}
        keys.send("Input.dispatchKeyEvent", enter)
    expect(cell(page, 3, "C")).to_be_focused()
    page.keyboard.type("0.125")
    expect(result(page, 3)).to_contain_text("Check the unit")
    cell(page, 3, "C").fill("1 cm")
    expect(result(page, 3)).to_contain_text("C is not a number")

    type_throw(page, 3, "0 1 2 1 0")
    type_throw(page, 6, "0 0 0 0 0 7")
    expect(cell(page, 6, "B2")).to_have_value("0")
    assert client.heard("/assessment") == []
    save(page)
    throws = client.expect("main/assessment")["throws"]
    assert [one["vertical_mm"] for one in throws] == pytest.approx([0.04, -0.0254, 0.02, 0])


def test_bearings_are_measured_alone_shown_and_trended(start_daemon, client, visit):
    page = visit(start_daemon(), "view=entry", **TABLET)
    page.get_by_text("Measurements at the main bearings").click()
    page.get_by_label("Bearing 4 top clearance").fill("0,55")
    page.get_by_label("Bearing 4 bottom clearance").fill("0.1")
    page.get_by_label("Bearing 7 jack load").fill("1,200")
    save(page)
    expect(page.locator(".form-foot")).to_contain_text("bearing 7, jack load")
    page.get_by_label("Bearing 7 jack load").fill("")
    save(page)
    measured = {"bearing": 4, "top_clearance_mm": 0.55, "bottom_clearance_mm": 0.1}
    client.expect("main/assessment", measured=[measured])
    expect(page.locator("#receipt")).to_contain_text("Warning")

    follow(page, "Overview")
    expect(page.get_by_role("row", name="4 0.550 0.100")).to_be_visible()
    expect(page.locator(".bearing.warning")).to_have_attribute("data-bearing", "4")
    follow(page, "Trends")
    page.get_by_label("Show").select_option("top-clearance")
    expect(page.locator(".chart", has_text="Bearing 4")).to_contain_text("last 0.550")


def test_an_engine_with_only_throws_and_limits_is_typed_judged_and_drawn(start_daemon, visit):
    limits = {"warning_mm": 0.05, "alarm_mm": 0.1, "only_stated": True}
    engines = {"main": {"throws": 2, "limits": limits} | MAN_DIAL}
    page = visit(start_daemon(engines=engines), "view=entry")
    type_throw(page, 1, "0 1 2 1 0")
    type_throw(page, 2, "0 3 6 3 0")
    save(page)
    expect(page.locator("#receipt")).to_contain_text("Warning")
    follow(page, "Overview")
    expect(page.locator("#verdict .not-judged")).to_contain_text("bearings")
    expect(page.locator("[data-lane=shaft]")).to_contain_text("not to scale")
    expect(page.locator("[data-lane=horizontal-deflection]")).to_contain_text("no limit applies")
    follow(page, "Trends")
    expect(page.locator(".chart", has_text="Throw 2")).to_contain_text("last 0.060")
