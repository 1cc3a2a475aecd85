"""Uploading sheets."""

from playwright.sync_api import expect

from tests import ships
from tests.browser.steps import press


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
    row.get_by_role("button", name="Mark as reference").click()
    expect(row.get_by_role("button")).to_have_text("Unmark")
    page.get_by_role("link", name="Overview").click()
    expect(page.locator(".facts")).to_contain_text("2020-05-17")
    expect(page.locator("[data-lane=vertical-change]")).to_be_visible()
