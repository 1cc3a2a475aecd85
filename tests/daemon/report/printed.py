"""Ships with a stored history, and the pages that are printed from it."""

import re
from html.parser import HTMLParser

from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.config import load_config
from tests import histories, ships

NO_MECHANICS = dict.fromkeys(ships.SLOW6.keys() - {"throws", "gauge"}) | {
    "limits": {"warning_mm": 0.1, "only_stated": True}
}
"""Changes to `ships.SLOW6` that leave only throws and limits."""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.attributes, self._words = html, set(), set(), []
        self.feed(html)
        self.text = " ".join(self._words)
        self.verdict = self.text[self.text.index("Verdict") : self.text.index("Chief engineer")]

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attrs}

    def handle_data(self, data):
        if self.lasttag != "style":
            self._words += data.split()


def ship(folder, messages=(), engine=None, **tables):
    path = ships.write_config(folder, engine, **tables)
    histories.store(load_config(path), messages)
    return path


def command(name, path, *arguments):
    return CliRunner().invoke(main, [name, "--config", str(path), *map(str, arguments)])


def act(name, path, *arguments):
    result = command(name, path, *arguments)
    assert result.exit_code == 0, result.output


def printed(name, path, *flags):
    out = path.with_name(f"{name}.html")
    act(name, path, "--out", out, *flags)
    made = Page(out.read_text(encoding="utf-8"))
    assert not re.search(r"\b(nan|inf)\b|None(?!:)", made.html)
    return made


def survey(day, verticals, **fields):
    readings = [r for throw, mm in verticals.items() for r in ships.throw_readings(throw, mm)]
    return {"time": f"2026-03-{day:02}T08:00:00Z", "readings": readings} | fields


def level_with(**verticals):
    return dict.fromkeys(range(1, 7), 0.0) | {int(key[1:]): mm for key, mm in verticals.items()}
