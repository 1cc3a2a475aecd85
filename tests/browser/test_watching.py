"""What a watchkeeper sees and does, against a real daemon and broker."""

import signal
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from crankwatch.config import load_config
from crankwatch.simulation.voyage import voyage
from crankwatch.times import iso, utc_now
from tests import histories, servers, ships

# Chromium logs every request that fails, and the daemon is stopped on purpose.
DAEMON_GONE = ("net::ERR_",)
QUIET = [0.01] * 6


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_published_survey_appears_without_a_reload(start_daemon, client, visit):
    page = visit(start_daemon())
    loads = []
    page.on("load", loads.append)
    expect(page.locator("#verdict")).to_contain_text("No survey yet")

    client.publish(ships.survey_payload({2: 0.05}, survey="a"))
    expect(page.locator("#verdict")).to_contain_text("Partial")
    expect(page.locator("#verdict")).not_to_contain_text("Normal")
    deflections = page.locator("[data-lane=vertical-deflection]")
    expect(deflections.locator("[data-throw='1']")).to_have_text("not read")

    client.publish(ships.survey_payload([0.05] * 6, survey="a"))
    expect(page.locator("#verdict")).to_contain_text("Every throw is within its limits")
    expect(deflections.locator(".value")).to_have_text(["+0.050"] * 6)
    expect(page.locator("[data-lane=loads]")).to_have_count(0)
    end, middle = (
        centre(page.locator(f"[data-lane=shaft] circle[data-bearing='{n}']")) for n in (1, 4)
    )
    assert middle[1] > end[1] + 10, "a sag is drawn downwards"
    assert loads == []


def test_the_drawing_follows_the_numbering_and_the_sides(start_daemon, client, visit):
    readings = [r for throw in range(1, 7) for r in ships.throw_readings(throw, 0, 0.05)]
    page = visit(start_daemon({"numbered_from": "drive-end"}))
    client.publish({"readings": readings})
    plan = page.locator("[data-lane=horizontal-line]")
    expect(plan).to_contain_text("+ to starboard")
    first, middle, last = (centre(plan.locator(f"[data-bearing='{n}']")) for n in (1, 4, 7))
    free_end, flywheel = (centre(page.locator("text.end").nth(n)) for n in (0, 1))
    assert free_end[0] < last[0] < first[0] < flywheel[0]
    assert middle[1] < first[1] - 10, "a bow to starboard is drawn towards plus"


def test_a_wiped_bearing_is_named_and_marked(start_daemon, client, visit):
    daemon = start_daemon({"model": "frame", "running_gear_mass_kg": 7000})
    page = visit(daemon)
    engine = load_config(daemon.config_file).engines["main"]
    for survey in voyage(engine, utc_now(), seed=0, references=True):
        for message in survey.messages:
            client.publish(message)
    expect(page.locator("#verdict")).to_contain_text("Main bearing 4 may be wiped")
    shaft = page.locator("[data-lane=shaft]")
    expect(shaft.locator(".bearing.warning")).to_have_attribute("data-bearing", "4")
    expect(shaft.locator("path.reference")).to_have_count(1)
    expect(page.locator("[data-lane=loads] .value")).to_have_count(7)
    sound, wiped = (
        centre(page.locator(f"[data-lane=vertical-change] [data-seat='{n}'] > :not(.whisker)"))
        for n in (2, 4)
    )
    assert wiped[1] > sound[1] + 10, "a low seat is drawn downwards"

    page.get_by_role("link", name="Trends").click()
    expect(page.locator("#trends")).to_contain_text("8 surveys")
    page.get_by_label("Period").select_option(label="Last 24 hours")
    expect(page.locator("#trends")).to_contain_text("1 survey.")
    page.get_by_label("Show").select_option("load")
    expect(page.locator("#trends")).to_contain_text("Bearing 7")


def test_a_sinking_bearing_is_given_a_time_and_seen_net_of_draught(start_daemon, visit):
    life = histories.Life(rate_mm=-0.003)
    daemon = start_daemon(
        engines={"main": life.config().engines["main"].model_dump(mode="json", exclude_unset=True)}
    )
    histories.store(load_config(daemon.config_file), life.messages())
    page = visit(daemon)
    expect(page.locator("#outlook")).to_contain_text("earing 4")
    expect(page.locator("#outlook")).to_contain_text("hours")
    page.get_by_role("link", name="Trends").click()
    page.get_by_label("Net of draught").check()
    expect(page.locator("#net-note")).to_contain_text("Net. Brought to")


def test_an_alert_is_acknowledged_shelved_and_comes_back_when_worse(start_daemon, client, visit):
    page = visit(start_daemon())
    client.publish(ships.survey_payload({3: 0.13}, survey="a"))
    alert = page.locator("[data-key=vertical-throw-3]")
    expect(page.locator("#annunciator.urgent")).to_contain_text("warning")
    page.get_by_label("Your name").fill("2/E Okafor")
    alert.get_by_role("button", name="Acknowledge").click()
    expect(alert).to_contain_text("Acknowledged by 2/E Okafor")
    client.expect("alerts/vertical-throw-3", state="acknowledged", by="2/E Okafor")

    alert.get_by_role("button", name="Shelve").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Reason").fill("to be read again")
    dialog.get_by_role("button", name="Shelve").click()
    expect(alert).to_contain_text("Shelved by 2/E Okafor until")

    client.publish(ships.survey_payload({3: 0.3}, survey="a"))
    expect(alert).to_contain_text("Not acknowledged")
    expect(page.locator("#annunciator.urgent")).to_contain_text("alarm")
    page.get_by_role("link", name="Alert log").click()
    expect(page.locator("table.log")).to_contain_text("to be read again")

    # A later survey of other throws must not make the engine look well.
    client.publish(ships.survey_payload({1: 0.0}, survey="b"))
    page.get_by_role("link", name="Overview").click()
    expect(page.locator("#verdict")).to_contain_text("Alarm")
    expect(page.locator("#engines")).to_contain_text("alarm")


def test_a_lost_daemon_is_plain_and_its_return_is_noticed(start_daemon, mosquitto, visit):
    daemon = start_daemon()
    page = visit(daemon, tolerated=DAEMON_GONE)
    strip = page.locator("#annunciator")
    # A stopped process keeps its connections open, as a cut cable does.
    daemon.process.send_signal(signal.SIGSTOP)
    expect(strip).to_contain_text("No contact")
    daemon.process.send_signal(signal.SIGCONT)
    expect(strip).to_contain_text("No active alerts")

    daemon.kill()
    expect(strip).to_contain_text("No contact")
    expect(page.locator(".overview")).to_have_css("filter", "grayscale(1)")
    daemon.start()
    expect(strip).to_contain_text("No active alerts")

    mosquitto.kill()
    expect(strip).to_contain_text("not connected to the MQTT broker")


def test_old_and_running_data_are_told_apart(start_daemon, client, visit):
    page = visit(start_daemon())
    client.publish(ships.survey_payload(QUIET, time=iso(utc_now() - timedelta(days=200.5))))
    client.publish(ships.survey_payload([0.4] * 6, running=True, condition={"speed_rpm": 95}))
    expect(page.locator("#running")).to_contain_text("+0.400")
    expect(page.locator(".facts")).to_contain_text("Overdue: 200 days ago")
    expect(page.locator("[data-lane=vertical-deflection] .value")).to_have_text(["+0.010"] * 6)


def test_users_text_stays_text(start_daemon, client, visit):
    markup = "<img src=x onerror=alert(1)>"
    daemon = start_daemon(vessel=markup, engines={"main": ships.SLOW6, markup: ships.SLOW6})
    page = visit(daemon)
    payload = ships.survey_payload({1: 0.2}, survey=markup, note=markup, remarks=[markup])
    client.publish(payload, f"crankwatch/{markup}/{markup}/readings")
    page.locator("#engines a").nth(1).click()
    expect(page.locator(".facts")).to_contain_text(markup)
    page.get_by_label("Your name").fill(markup)
    page.get_by_role("button", name="Acknowledge", exact=True).first.click()
    expect(page.locator("#alerts")).to_contain_text(f"Acknowledged by {markup}")
    for view, part in ("Surveys and sheets", "#surveys"), ("Alert log", "table.log"):
        page.get_by_role("link", name=view).click()
        expect(page.locator(part)).to_contain_text(markup)
        expect(page.locator("img")).to_have_count(0)


def test_the_page_works_behind_a_password(start_daemon, visit):
    daemon = start_daemon(web={"password_env": "PAGE"}, env={"PAGE": "sea chest"})
    statuses = [servers.fetch(daemon.url + path)[0] for path in ("/", "/metrics", "/healthz")]
    assert statuses == [401, 401, 200]
    page = visit(daemon, http_credentials={"username": "ce", "password": "sea chest"})
    expect(page.locator("#vessel")).to_have_text("aurora")


@pytest.mark.parametrize(("scheme", "other"), [("dark", "daylight"), ("light", "dark")])
def test_a_tablet_fits_every_view_and_keeps_its_theme(start_daemon, client, visit, scheme, other):
    page = visit(start_daemon(), viewport={"width": 768, "height": 1024}, color_scheme=scheme)
    client.publish(ships.survey_payload([0.2] * 6))
    expect(page.locator("#verdict")).to_contain_text("Warning")
    for tab in page.locator("#views a").all():
        tab.click()
        expect(tab).to_have_attribute("aria-current", "page")
        assert page.evaluate("document.documentElement.scrollWidth") <= 768
        heights = page.locator(":is(a, button, input, select):visible").evaluate_all(
            "controls => controls.map(control => control.offsetHeight)"
        )
        assert min(heights) >= 44
    page.get_by_role("button", name="Day / night").click()
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-theme", other)
