"""How an alert reaches a watchkeeper, and what it costs to deal with it."""

from playwright.sync_api import expect

from tests import servers, ships
from tests.browser.steps import MAN_DIAL, PHONE, TABLET, cell, follow, press, save, type_throw

# What a straight shaft gives once bearing 4 is low by 0.4 mm.
LOW_BEARING = [0.02, -0.26, 0.27, 0.27, -0.26, 0.02]
COUNT_TONES = """() => {
    window.tones = 0;
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (when) { window.tones++; start.call(this, when); };
}"""


def test_one_cause_is_one_alert_one_mark_and_one_acknowledgement(start_daemon, client, visit):
    page = visit(start_daemon())
    client.publish(ships.survey_payload(LOW_BEARING))
    alert = page.locator("#alert-list > li")
    expect(alert).to_have_count(1)
    expect(alert.locator("> p").first).to_contain_text("earing 4")
    expect(page.locator("#annunciator")).to_contain_text("1 to acknowledge")
    coloured = page.locator(".drawing :is(.crank, .bearing, .bar):is(.caution, .warning, .alarm)")
    expect(coloured).to_have_attribute("data-bearing", "4")

    symptom = alert.locator("[data-symptom=vertical-throw-3]")
    expect(symptom).to_be_hidden()
    alert.get_by_text("related signs").click()
    alert.get_by_role("button", name="Acknowledge").focus()
    page.keyboard.press("Enter")
    expect(alert).to_contain_text("Acknowledged by page")
    expect(page.locator("#annunciator")).not_to_contain_text("to acknowledge")
    expect(symptom).to_be_visible()
    expect(alert).to_be_focused()


def test_a_typed_slip_that_is_corrected_costs_one_acknowledgement(start_daemon, visit):
    page = visit(start_daemon(MAN_DIAL), "view=entry")
    for throw in range(1, 7):
        type_throw(page, throw, "0 2 40 2 0" if throw == 3 else "0 2 4 2 0")
    save(page)
    press(page, "Save anyway")
    expect(page.locator("#annunciator.urgent.alarm")).to_contain_text("1 to acknowledge")
    press(page, "Correct it or add to it")
    cell(page, 3, "T").fill("4")
    press(page, "Save correction")
    expect(page.locator("#receipt")).to_contain_text("Every throw is within its limits")

    expect(page.locator("#alert-list > li")).to_have_class("alert normal returned")
    page.get_by_role("button", name="Acknowledge", exact=True).press("Enter")
    expect(page.locator("#annunciator")).to_have_text("No active alerts")
    expect(page.locator("#alerts")).to_be_focused()


def test_a_second_enter_does_not_acknowledge_another_alert(start_daemon, client, visit):
    page = visit(start_daemon({"limits": {"only_stated": True, "alarm_mm": 0.2}}))
    client.publish(ships.survey_payload({1: 0.3}, survey="a"))
    client.publish(ships.survey_payload({6: 0.15}, survey="b"))
    gone = page.locator("[data-key=vertical-throw-6]")
    expect(gone).to_be_visible()
    client.publish(ships.survey_payload({6: 0.0}, survey="b"))
    expect(gone).to_contain_text("Gone")
    gone.get_by_role("button", name="Acknowledge").press("Enter")
    expect(gone).to_have_count(0)
    expect(page.locator("#alert-list > .alarm.active")).to_be_visible()
    expect(page.locator("#alerts")).to_be_focused()


def test_the_horn_sounds_until_silenced_and_again_for_news(start_daemon, client, visit):
    page = visit(start_daemon())
    horn = page.locator("#horn")
    page.evaluate(COUNT_TONES)
    client.publish(ships.survey_payload({3: 0.13}, survey="a"))
    expect(page.locator("#annunciator.urgent")).to_be_visible()
    expect(horn).to_have_text("Horn off")
    assert page.evaluate("tones") == 0

    horn.click()
    # The first two are the test of the loudspeaker.
    servers.eventually(lambda: page.evaluate("tones") > 2, "the horn")
    press(page, "Silence")
    expect(horn).to_have_text("Horn on")
    client.publish(ships.survey_payload({3: 0.3}, survey="a"))
    expect(horn).to_have_text("Silence")
    press(page, "Acknowledge")
    expect(horn).to_have_text("Horn on")


def test_a_tablet_shows_every_engine_of_an_ordinary_ship(start_daemon, visit):
    engines = {"main": ships.SLOW6} | {f"generator-{n}": ships.SLOW6 for n in range(1, 5)}
    page = visit(start_daemon(engines=engines), **TABLET)
    expect(page.locator("#engines a").last).to_be_in_viewport(ratio=0.99)


def test_on_a_phone_the_alarming_engine_stays_in_view(start_daemon, client, visit):
    engines = {f"generator-{n}": ships.SLOW6 for n in range(1, 6)} | {"main": ships.SLOW6}
    page = visit(start_daemon(engines=engines), **PHONE)
    client.publish(ships.survey_payload({6: 0.3}))
    tab = page.locator("#engines a", has_text="main")
    expect(tab).to_contain_text("alarm")
    page.mouse.wheel(0, 2000)
    expect(tab).to_be_in_viewport(ratio=0.99)

    page.reload()
    expect(tab).to_have_attribute("aria-current", "page")
    page.locator(".drawing").evaluate("drawing => drawing.scrollIntoView()")
    expect(page.locator(".crank.alarm")).to_be_in_viewport(ratio=0.9)
    for view in "Trends", "New survey", "Surveys and sheets", "Alert log":
        follow(page, view)
        expect(page.locator("#views [aria-current]")).to_have_text(view)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
