"""The pages as Chromium prints them."""

import subprocess

import numpy as np
import pytest

from crankwatch.config import load_config
from tests import histories, servers, ships
from tests.browser.chromium import chromium
from tests.daemon.report.printed import NO_MECHANICS, level_with, printed, ship, survey


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield browser.new_page()


@pytest.fixture
def on_paper(tab):
    """From HTML to the text of each A4 page."""
    program = servers.require("pdftotext")

    def pages(html):
        tab.set_content(html)
        pdf = tab.pdf(prefer_css_page_size=True)
        text = subprocess.run([program, "-", "-"], input=pdf, capture_output=True, check=True)
        return text.stdout.decode().split("\f")[:-1]

    return pages


def crowded(throws):
    """An engine with every kind of limit, and a survey with all that can lengthen its record."""
    rng, long = np.random.default_rng(throws), "Wide Long Name of Some Kind " * 2
    own = {n: {"warning_mm": [-0.05 - n / 1000, 0.04]} for n in range(1, throws + 1)}
    stems = "closure", "movement", "change", "neighbour", "horizontal_neighbour"
    limits = {f"{stem}_warning_mm": 0.03 for stem in stems} | {"throws": own}
    engine = {"throws": throws, "crank_angles_deg": None, "limits": limits}
    engine |= {"type": long, "serial": long, "gauge": {"unit": "in", "serial": long}}
    measured = dict.fromkeys(("top_clearance_mm", "bottom_clearance_mm", "bridge_gauge_mm"), 0.3)
    readings = [
        {"throw": n, "angle_deg": angle, "value": round(rng.normal(0, 0.1), 3)}
        for n in range(1, throws + 1)
        for angle in range(0, 360, 30)
    ]
    return engine, survey(1, {}, unit="mm", note="Remark " * 130) | {
        "readings": readings,
        "place": long,
        "measured_by": long,
        "bearings": [measured | {"bearing": n + 1, "jack_load_kn": 90} for n in range(throws + 1)],
    }


@pytest.mark.parametrize("throws", [1, 6, 12, 13, 24])
@pytest.mark.parametrize("kind", ["plain", "limits only", "crowded"])
def test_the_record_fits_one_page(tmp_path, on_paper, throws, kind):
    engine = (NO_MECHANICS if kind == "limits only" else {}) | {"crank_angles_deg": None}
    taken = survey(1, dict.fromkeys(range(1, throws + 1), 0.01) | {1: 0.3})
    if kind == "crowded":
        engine, taken = crowded(throws)
    (page,) = on_paper(printed("record", ship(tmp_path, [taken], engine | {"throws": throws})).html)
    assert "Surveyor" in page


@pytest.mark.parametrize("throws", [8, 12, 24])
def test_no_table_of_the_report_is_wider_than_the_page(tmp_path, tab, throws):
    engine, taken = crowded(throws)
    engine |= {"gauge": {"unit": "mm"}, "service": histories.SERVICE}
    tab.set_content(printed("report", ship(tmp_path, [taken], engine)).html)
    right = "e => e.getBoundingClientRect().right"
    edges = tab.eval_on_selector_all("table", f"all => all.map({right})")
    assert max(edges) <= tab.eval_on_selector("h1", right) + 1


@pytest.mark.parametrize("engines", [1, 4, 5, 6, 7])
def test_the_signatures_never_stand_without_a_verdict(tmp_path, on_paper, engines):
    names = [f"aux{n}" for n in range(engines)]
    path = ships.write_config(tmp_path, engines=dict.fromkeys(names, ships.SLOW6))
    for name in names:
        histories.store(load_config(path), [survey(1, level_with(t3=0.3))], name)
    pages = on_paper(printed("report", path, "--to", "2026-03-02").html)
    (signed,) = (page for page in pages if "Superintendent" in page)
    assert f"Engine: {names[-1]}" in signed
    assert engines > 4 or signed is pages[0]
