"""Opening a stored survey, and what can be done with it."""

from pathlib import Path

from playwright.sync_api import expect

from tests import ships
from tests.browser.steps import MAN_DIAL, cell, follow, press

IN_MM = {"unit": "mm", "gauge": {"positions": "port-starboard"}}


def publish(client, verticals, name, time, **fields):
    client.publish(ships.survey_payload(verticals, survey=name, time=time, **IN_MM, **fields))
    client.expect("main/assessment", survey=name)


def test_an_old_survey_is_opened_corrected_and_withdrawn(start_daemon, client, visit):
    page = visit(start_daemon(MAN_DIAL), "view=surveys")
    condition = {"draught_aft_m": 9.5, "voyage": "12B"}
    publish(client, [0.0] * 6, "old", "2024-03-01T08:15:30Z", condition=condition, place="Busan")
    publish(client, [0.02] * 6, "new", "2025-03-01T08:00:00Z")
    follow(page, "old")
    expect(page.locator("#survey")).to_contain_text("In 1/100 mm")
    expect(page.locator(".readings b")).to_have_text(["B1", "C", "T", "E", "B2"])

    follow(page, "Correct")
    for label, value in ("C", "1,5"), ("T", "3"), ("E", "1.5"):
        cell(page, 2, label).fill(value)
    cell(page, 6, "B2").fill("")
    page.reload()
    press(page, "Save correction")
    follow(page, "Open it")
    expect(page.get_by_role("row", name="T 0.0 +3.0 0.0")).to_be_visible()
    expect(page.get_by_role("row", name="B2 0.0 0.0 0.0 0.0 0.0 –")).to_be_visible()
    for kept in "2024-03-01 08:15", "draught aft 9.5 m · voyage 12B", "Busan":
        expect(page.locator(".facts")).to_contain_text(kept)

    page.get_by_label("Compare with").select_option("new")
    expect(page.get_by_role("row", name="Difference −0.020 +0.010")).to_be_visible()

    press(page, "Mark as reference")
    expect(page.get_by_role("dialog")).to_contain_text("Not every throw")
    press(page, "Mark it anyway")
    expect(page.get_by_role("button", name="Unmark as reference")).to_be_visible()

    press(page, "Withdraw…")
    page.get_by_label("Reason").fill("the gauge was bent")
    press(page, "Withdraw")
    expect(page.locator("#surveys a")).to_have_text(["new"])
    follow(page, "Alert log")
    withdrawal = page.get_by_role("row", name="Survey old was withdrawn")
    expect(withdrawal).to_contain_text("the gauge was bent")


def test_recorded_work_ends_the_reference_until_it_is_removed(start_daemon, client, visit):
    page = visit(start_daemon(), "view=surveys")
    publish(client, [0.0] * 6, "before", "2024-03-01T08:00:00Z", reference=True)
    publish(client, [0.02] * 6, "after", "2025-03-01T08:00:00Z")
    press(page, "Record work…")
    page.get_by_label("What was done").select_option("bearing-renewed")
    page.get_by_role("combobox", name="Main bearing", exact=True).select_option("4")
    page.get_by_label("Finished at").fill("2024-09-01T12:00")
    press(page, "Record")
    expect(page.locator("#work")).to_contain_text("Main bearing 4 was renewed")
    follow(page, "Overview")
    expect(page.locator(".facts")).to_contain_text("Referencenone")
    follow(page, "Trends")
    expect(page.locator(".chart").first.locator("line.work")).to_have_count(1)
    follow(page, "Alert log")
    expect(page.locator("table.log")).to_contain_text("Main bearing 4 was renewed")

    follow(page, "Surveys and sheets")
    press(page, "Remove…")
    press(page, "Remove")
    follow(page, "Overview")
    expect(page.locator(".facts")).to_contain_text("Referencebefore")


def test_a_correction_never_takes_out_what_came_in_meanwhile(start_daemon, client, visit):
    page = visit(start_daemon(), "view=surveys")
    publish(client, {1: 0.0}, "a", "2025-03-01T08:00:00Z")
    follow(page, "a")
    follow(page, "Correct")
    cell(page, 1, "T").fill("0.001")
    publish(client, {2: 0.0}, "a", "2025-03-01T08:10:00Z")
    press(page, "Save correction")
    expect(page.locator(".form-foot")).to_contain_text("has changed since you opened it")


def test_moves_are_tried_on_a_survey_and_a_correction_is_proposed(start_daemon, client, visit):
    page = visit(start_daemon(), "view=surveys", tolerated=("status of 400",))
    publish(client, [0.15] * 6, "sagged", "2025-03-01T08:00:00Z")
    follow(page, "sagged")
    page.get_by_text("What if bearings are moved?").click()
    page.get_by_label("Move bearing 4 up").fill("50")
    press(page, "Predict")
    expect(page.locator("#survey")).to_contain_text("give it in millimetres")

    page.get_by_label("Move bearing 4 up").fill("0,05")
    press(page, "Predict")
    change = page.locator("#what-if").get_by_role("row", name="Difference").first
    # The throws on both sides of a raised bearing hog.
    expect(change.get_by_role("cell").nth(3)).to_contain_text("−0.0")
    page.get_by_label("Move bearing 4 up").fill("")
    expect(page.locator("#what-if")).to_be_empty()
    press(page, "Propose a correction")
    expect(page.locator("#what-if")).to_contain_text("mm up")
    assert {one["survey"] for one in client.heard("/assessment")} == {"sagged"}


def test_the_report_is_downloaded_and_the_record_opened(start_daemon, client, visit):
    page = visit(start_daemon(vessel="Ærø"), "view=surveys")
    client.publish(ships.survey_payload([0.2] * 6), "crankwatch/Ærø/main/readings")
    expect(page.locator("#surveys a")).to_have_count(1)
    with page.expect_download() as report:
        press(page, "Download the report")
    assert report.value.suggested_filename.endswith(".html")
    assert "Ærø" in Path(report.value.path()).read_text(encoding="utf-8")
    with page.expect_download() as for_the_office:
        press(page, "Download the file for the office")
    assert Path(for_the_office.value.path()).stat().st_size > 0

    page.locator("#surveys a").click()
    with page.context.expect_page() as opened:
        follow(page, "One-page record")
    expect(opened.value.locator("body")).to_contain_text("Ærø")
    assert opened.value.evaluate("document.styleSheets.length") > 0


def test_estimated_dimensions_are_listed_with_a_sketch(start_daemon, visit):
    manual = ("cycle", "throws", "stroke_mm", "bearing_span_mm", "journal_diameter_mm")
    engine = {key: ships.SLOW6[key] for key in manual} | {"bore_mm": 600}
    page = visit(start_daemon(engines={"main": engine}))
    first = page.locator("#estimates details").first
    expect(first).to_contain_text("would help most")
    page.get_by_text("Web thickness: about").evaluate("title => title.parentNode.open = true")
    sketch = page.get_by_alt_text("Where to measure the web thickness")
    sketch.scroll_into_view_if_needed()
    expect(sketch).not_to_have_js_property("naturalWidth", 0)
