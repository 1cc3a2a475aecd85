"""docs/guide.md as typed, on a computer that has Python and the bundle and nothing else."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests import servers

PROJECT = Path(__file__).parents[2]
GUIDE = (PROJECT / "docs" / "guide.md").read_text("utf-8")
INSTALL, SET_UP, AFTER_A_VOYAGE = (
    block.splitlines() for block in re.findall(r"```sh\n(.*?)```", GUIDE, re.DOTALL)
)
ANSWERS = [
    *("Nordic Star", "9074729", "main", "6X70", "E-4711", "6", "1"),
    *("1", "700", "1200", "1250", "480"),
    *("0.24", "0.12", "0.10", "", "", "", "1"),
    *("1", "0.01", "2", "1", "1", "1", "G-17", "n"),
]
READINGS = {"B1": "0", "C": "1", "T": "2", "E": "1", "B2": "0"}


@pytest.fixture(scope="module")
def stick(tmp_path_factory):
    """The bundle, moved from where it was made."""
    folder = tmp_path_factory.mktemp("bundle")
    wanted = ["--system", "linux", "--python", sysconfig.get_python_version()]
    build = [sys.executable, PROJECT / "deploy" / "bundle" / "build.py", "--out", folder, *wanted]
    subprocess.run(build, check=True)
    return (folder / "crankwatch-linux").rename(folder / "USB stick")


@pytest.fixture
def aboard(tmp_path):
    """The environment of a new user, whose Python has none of our packages."""
    (tmp_path / "bin").mkdir()
    python = Path(sys.base_prefix) / "bin" / f"python{sysconfig.get_python_version()}"
    (tmp_path / "bin" / "python3").symlink_to(python)
    (home := tmp_path / "Chief Engineer").mkdir()
    return {"HOME": str(home), "PATH": f"{tmp_path / 'bin'}:{os.defpath}", "LANG": "C.UTF-8"}


def typed(lines, environment, folder=None, answers=(), status=0):
    done = subprocess.run(
        ["sh", "-ec", "\n".join(lines)],
        cwd=folder,
        env=environment,
        input="".join(f"{answer}\n" for answer in answers),
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def start(lines, environment, keep):
    """`run`, on free ports in place of the usual ones, which this computer may be using."""
    config, port = Path(environment["HOME"], "crankwatch", "ship.toml"), servers.free_port()
    text = config.read_text("utf-8")
    for usual, free in (8080, port), (1883, servers.free_port()):
        assert f"port = {usual}" in text
        text = text.replace(f"port = {usual}", f"port = {free}")
    config.write_text(text, "utf-8")
    settings = (f"{name}={value}" for name, value in environment.items())
    command = ["env", "-i", *settings, "sh", "-ec", "\nexec ".join(lines)]
    daemon = servers.Process(command, config.with_suffix(".log"))
    daemon.port, daemon.url = port, f"http://127.0.0.1:{port}"
    return keep(daemon)


def press(page, role, name):
    assert f"**{name}**" in GUIDE
    page.get_by_role(role, name=name, exact=True).click()


def test_from_the_manual_to_a_signed_record(stick, aboard, keep, visit, tmp_path):
    pdftotext = servers.require("pdftotext")
    typed(INSTALL, aboard, stick)
    change_folder, init, check, run = SET_UP
    typed([change_folder, init], aboard, answers=ANSWERS)
    checked = typed([change_folder, check], aboard)
    assert "would help most" in checked
    page = visit(start([change_folder, run], aboard, keep))

    press(page, "link", "New survey")
    page.get_by_label("Engine temperature, °C").fill("55")
    for throw in range(1, 7):
        for label, value in READINGS.items():
            slip = (throw, label) == (3, "T")
            page.get_by_label(f"Throw {throw} {label}", exact=True).fill("32" if slip else value)
    press(page, "button", "Save survey")
    page.get_by_role("button", name="Save anyway").click()
    expect(page.locator("#receipt")).to_be_visible()
    status = [change_folder, "./crankwatch status --config ship.toml --fail-on warning"]
    assert "hrow 3" in typed(status, aboard, status=1)

    press(page, "link", "Surveys and sheets")
    page.locator("#surveys a").first.click()
    press(page, "link", "Correct")
    expect(cell := page.get_by_label("Throw 3 T", exact=True)).to_have_value("32")
    cell.fill("3")
    press(page, "button", "Save correction")
    expect(page.locator("#receipt")).to_be_visible()
    typed(status, aboard)

    press(page, "link", "Surveys and sheets")
    expect(page.locator("#surveys a")).to_have_count(1)
    page.locator("#surveys a").click()
    with page.context.expect_page() as opened:
        press(page, "link", "One-page record")
    opened.value.wait_for_load_state()
    opened.value.pdf(path=(pdf := tmp_path / "record.pdf"), prefer_css_page_size=True)
    printed = subprocess.check_output([pdftotext, "-bbox", pdf, "-"], text=True)
    sizes = re.findall(r'<page width="([\d.]+)" height="([\d.]+)"', printed)
    assert [tuple(map(float, size)) for size in sizes] == [pytest.approx((595, 842), abs=2)]
    words = " ".join(subprocess.check_output([pdftotext, "-layout", pdf, "-"], text=True).split())
    for expected in "Nordic-Star", "9074729", "6X70", "E-4711", "G-17", "55 °C", "Surveyor":
        assert expected in words
    assert "T (top) +2.0 +2.0 +3.0 +2.0 +2.0 +2.0" in words
    assert "Verdict NORMAL" in words

    typed(AFTER_A_VOYAGE, aboard)
    folder = Path(aboard["HOME"], "crankwatch")
    assert "Nordic-Star" in (folder / "review.html").read_text("utf-8")

    # An upgrade from a stick that was pulled out too soon leaves a program that works.
    damaged = shutil.copytree(stick, tmp_path / "damaged", ignore=shutil.ignore_patterns("scipy-*"))
    assert "was not installed" in typed(INSTALL, aboard, damaged, status=1)
    typed(status, aboard)
