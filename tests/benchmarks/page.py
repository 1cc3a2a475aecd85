"""How long the page takes to load over a long history: `python -m tests.benchmarks.page`."""

import statistics
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests import servers
from tests.benchmarks.report import build_store
from tests.browser.chromium import chromium

MOST_SECONDS = 1
MOST_GROWTH = 10
_REPEATS = 5
_DRAWN = {"overview": "[data-lane=shaft] path.estimate", "trends": ".chart path.estimate"}
# The second frame after the drawing exists begins once the first has been painted.
_STOPWATCH = """selector => new Promise(resolve => {
    const look = () => requestAnimationFrame(
        document.querySelector(selector) ? () => resolve(performance.now()) : look);
    look();
})"""


def load_seconds(browser, url, view):
    """From the start of navigation until the view is painted, with nothing cached."""
    with closing(browser.new_context(viewport={"width": 1440, "height": 900})) as context:
        page = context.new_page()
        page.goto(f"{url}/#view={view}", wait_until="commit")
        return page.evaluate(_STOPWATCH, _DRAWN[view]) / 1000


def measure(browser, folder, years):
    port, mqtt = servers.free_port(), {"embedded": True, "port": servers.free_port()}
    path = build_store(folder, years, mqtt=mqtt, web={"port": port})
    with servers.Daemon(path, port, env={}) as daemon:
        seconds = {
            view: statistics.median(
                load_seconds(browser, daemon.url, view) for _ in range(_REPEATS)
            )
            for view in _DRAWN
        }
        daemon.stop()
    return seconds


def main():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        one, ten = (measure(browser, Path(folder, str(years)), years) for years in (1, 10))
    for view in _DRAWN:
        print(
            f"The {view} with daily surveys of four engines: {one[view]:.2f} s for one year, "
            f"{ten[view]:.2f} s for ten (target: under {MOST_SECONDS}), which is "
            f"{ten[view] / one[view]:.1f} times as much (target: at most {MOST_GROWTH})"
        )
    met = all(ten[view] < MOST_SECONDS and ten[view] <= MOST_GROWTH * one[view] for view in _DRAWN)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
