"""Uploading sheets."""

import re

import pytest
from playwright.sync_api import expect

from tests import ships
from tests.browser.steps import follow, press

MALAY_SIDES = {"Kiri": "port", "Atas": "top", "Kanan": "starboard", "Bawah": "bottom"}


def sheet(date, verticals, labels=("P", "T", "S", "B")):
    port, top, starboard, bottom = labels
    halves = [value / 2 for value in verticals]
    rows = [
        ["Date", date],
        ["Readings in 1/100 mm"],
        ["Crankpin position", *range(1, 7)],
        [port, *halves],
        [top, *verticals],
        [starboard, *halves],
        [bottom, *[0] * 6],
    ]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    return {"name": f"{date}.csv", "mimeType": "text/csv", "buffer": text.encode()}


def choose(page, file):
    page.locator("input[type=file]").set_input_files(file)
    return page.locator(".upload", has_text=file["name"])


def answer(question, words):
    option = question.locator("option").filter(has_text=re.compile(words, re.IGNORECASE)).first
    question.locator("select").select_option(option.get_attribute("value"))


def verticals_heard(client, date):
    throws = client.expect("main/assessment", time=f"{date}T00:00:00Z")["throws"]
    return [100 * throw["vertical_mm"] for throw in throws]


def test_a_sheets_question_is_answered_and_it_becomes_the_reference(start_daemon, client, visit):
    page = visit(start_daemon(), "view=surveys")
    sheets = [ships.DATA / "sheets" / name for name in ("form.csv", "by-row.csv")]
    page.locator("input[type=file]").set_input_files(sheets)
    form, undated = (page.locator(".upload").nth(n) for n in (0, 1))
    expect(form).to_contain_text("slip at throw 4")
    press(form, "Save")
    undated.locator(".question input[type=date]").fill("2020-05-17")
    press(undated, "Save")
    expect(undated).to_contain_text("Added")

    row = page.get_by_role("row", name="2020-05-17")
    press(row, "Mark as reference")
    expect(page.get_by_role("dialog")).to_contain_text("earing 4")
    press(page, "Mark it anyway")
    expect(row.get_by_role("button")).to_have_text("Unmark")
    page.get_by_role("link", name="Overview").click()
    expect(page.locator(".facts")).to_contain_text("2020-05-17")
    expect(page.locator("[data-lane=vertical-change]")).to_be_visible()


def test_a_form_with_unknown_labels_is_answered_once(start_daemon, client, visit):
    page = visit(start_daemon(), "view=surveys")
    card = choose(page, sheet("2025-03-01", [2, 4, 6, 6, 4, 2], MALAY_SIDES))
    for label, side in MALAY_SIDES.items():
        answer(card.locator(".question", has_text=label), f"^{side}")
    expect(card.get_by_role("row", name="Atas top 2 4 6 6 4 2")).to_be_visible()
    expect(card).not_to_contain_text("--")
    assert client.heard("/assessment") == []
    press(card, "Save")
    expect(card).to_contain_text("The form is remembered")
    assert verticals_heard(client, "2025-03-01") == pytest.approx([2, 4, 6, 6, 4, 2])

    card = choose(page, sheet("2025-06-01", [2, 4, 8, 6, 4, 2], MALAY_SIDES))
    expect(card).to_contain_text("which was saved earlier")
    expect(card.locator(".question")).to_have_count(0)
    press(card, "Save")
    assert verticals_heard(client, "2025-06-01") == pytest.approx([2, 4, 8, 6, 4, 2])


def test_a_reading_is_put_right_and_a_sheet_unlike_the_past_is_queried(start_daemon, client, visit):
    limits = {"warning_mm": [-0.2, 0.1], "only_stated": True}
    page = visit(start_daemon({"limits": limits}), "view=surveys")
    card = choose(page, sheet("2025-03-01", [-4, -8, -14, -14, -8, -4]))
    press(card, "Change: Sign")
    answer(card.locator(".question"), "clos")
    expect(card.get_by_role("row", name="Vertical, mm +0.040 +0.080")).to_be_visible()
    expect(card.get_by_label("Remember this form")).not_to_be_checked()
    press(card, "Save")
    expect(page.locator("#annunciator.urgent")).to_contain_text("warning")

    card = choose(page, sheet("2025-06-01", [-4, -8, -14, -13, -8, -4]))
    query = card.locator(".question.open")
    expect(query).to_contain_text("far better with the opposite sign")
    expect(card.get_by_role("button", name="Save")).to_have_count(0)
    answer(query, "clos")
    press(card, "Save")
    assert verticals_heard(client, "2025-06-01") == pytest.approx([4, 8, 14, 13, 8, 4])
    follow(page, "Overview")
    expect(page.locator("#verdict")).to_contain_text("Warning")


def test_another_engines_sheet_is_stored_only_as_that_engines(start_daemon, client, visit):
    daemon = start_daemon(engines={"main": ships.SLOW6, "aux1": ships.SLOW6})
    page = visit(daemon, "view=surveys")
    page.locator("input[type=file]").set_input_files(ships.DATA / "sheets/faults/other-engine.csv")
    card = page.locator(".upload")
    expect(card).to_contain_text("Not stored")
    card.get_by_label("A sheet of engine").select_option("aux1")
    press(card, "Save")
    client.expect("aux1/assessment")
    assert client.heard("main/assessment") == []


def test_old_sheets_saved_together_raise_nothing_on_their_way_in(start_daemon, client, visit):
    page = visit(start_daemon(), "view=surveys")
    old, new = sheet("2024-03-01", [14] * 6), sheet("2025-03-01", [5] * 6)
    page.locator("input[type=file]").set_input_files([old, new])
    page.get_by_role("button", name="Save all").click()
    expect(page.locator("#surveys a")).to_have_count(2)
    expect(page.locator(".upload").first).to_contain_text("filed as history")
    assert client.heard("alerts/vertical-throw-3") == []
