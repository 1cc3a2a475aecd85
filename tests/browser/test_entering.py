"""Typing in a survey, uploading sheets and marking a reference."""

import pytest
from playwright.sync_api import expect

from tests import ships

TABLET = {"viewport": {"width": 768, "height": 1024}, "has_touch": True}
MAN_DIAL = {"gauge": {"unit": "0.01mm", "positions": "man"}}


def cell(page, throw, label):
    return page.get_by_label(f"Throw {throw} {label}", exact=True)


def type_throw(page, throw, values):
    cell(page, throw, "B1").focus()
    for value in values.split():
        page.keyboard.type(value)
        page.keyboard.press("Enter")


def result(page, throw):
    return page.locator(f".throw-row[data-throw='{throw}'] .result:not(.pending)")


def save(page):
    page.get_by_role("button", name="Save survey").click()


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
    expect(result(page, 3)).to_contain_text("beyond the alarm limit")
    expect(page.locator("#tally")).to_have_text("3 of 6 throws")
    assert client.heard("/assessment") == []
    for throw in 4, 5, 6:
        type_throw(page, throw, "0 0 0 0 0")

    save(page)
    expect(page.locator("#receipt")).to_contain_text("Alarm")
    assessment = client.expect("main/assessment", complete=True)
    verticals = [throw["vertical_mm"] for throw in assessment["throws"]]
    assert verticals == pytest.approx([0.015, -0.02, 0.26, 0, 0, 0])
    assert assessment["condition"] == {"draught_aft_m": 11.2}

    page.get_by_role("button", name="Correct it").click()
    for label, value in ("C", "1"), ("T", "2"), ("E", ""):
        cell(page, 3, label).fill(value)
    save(page)
    expect(page.locator(".form-foot")).to_contain_text("corrected but not removed")
    cell(page, 3, "E").fill("1")
    save(page)
    client.expect("alerts/vertical-throw-3", state="returned", survey=assessment["survey"])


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
    expect(result(page, 1)).to_contain_text("doubtful")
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
    expect(page.locator("#receipt")).to_contain_text("1 of 6 throws")
    page.reload()
    expect(cell(page, 1, "T")).to_have_value("")


def test_a_sheets_question_is_answered_and_it_becomes_the_reference(start_daemon, client, visit):
    page = visit(start_daemon(), "view=surveys")
    sheets = [ships.DATA / "sheets" / name for name in ("form.csv", "by-row.csv")]
    page.locator("input[type=file]").set_input_files(sheets)
    form, undated = (page.locator(".upload").nth(n) for n in (0, 1))
    expect(form).to_contain_text("slip at throw 4")
    expect(undated).to_contain_text("states no date")
    undated.get_by_label("Date", exact=True).fill("2020-05-17")
    undated.get_by_role("button", name="Try again").click()
    expect(undated).to_contain_text("Added")

    row = page.get_by_role("row", name="2020-05-17")
    row.get_by_role("button", name="Mark as reference").click()
    expect(row.get_by_role("button")).to_have_text("Unmark")
    page.get_by_role("link", name="Overview").click()
    expect(page.locator(".facts")).to_contain_text("2020-05-17")
    expect(page.locator("[data-lane=vertical-change]")).to_be_visible()
