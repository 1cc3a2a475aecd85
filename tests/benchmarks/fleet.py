"""How long the page of a large fleet takes: `python -m tests.benchmarks.fleet [SHIPS]`."""

import lzma
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

from crankwatch.fleet.pack import make_pack
from crankwatch.standing.assessing import Assessor
from crankwatch.store.history import open_history
from crankwatch.times import utc_now
from tests import histories, ships, solid

SHIPS = 200
MOST_SECONDS = 30
MOST_GROWTH = 10
_SURVEYS, _DAYS_APART = 120, 365.25 / 12
_SHAFTS = {"main": "slow6", "aux1": "medium8", "aux2": "genset6", "aux3": "genset6"}
_SINKING_MM = (0, 0, 0, -0.001, -0.003)


def _config(folder, number):
    """Each ship's masses differ a little, so that no ship's models serve another."""
    engines = {engine: solid.shaft(name).engine(masses=True) for engine, name in _SHAFTS.items()}
    for engine in engines.values():
        engine["running_gear_mass_kg"] *= 1 + number * 1e-6
    return ships.config(folder, vessel=f"ship-{number:04}", engines=engines)


def _marks(config, history):
    """What in a ship's file names the ship, or stands for its config."""
    masses = (repr(engine.running_gear_mass_kg) for engine in config.engines.values())
    return [
        config.vessel,
        *(Assessor(config, history, engine).basis for engine in config.engines),
        *(f'"running_gear_mass_kg":{mass}' for mass in masses),
    ]


def build_fleet(folder, count):
    """Five histories go through the real pipeline, and are sent under other ships' names."""
    inbox, now = folder / "inbox", utc_now()
    inbox.mkdir()
    shift = now - histories.START - timedelta(days=_SURVEYS * _DAYS_APART)
    for kind, rate_mm in enumerate(_SINKING_MM):
        config = _config(folder / str(kind), kind)
        for seed, (engine, shaft) in enumerate(_SHAFTS.items(), 4 * kind):
            sinking = rate_mm if engine == "main" else 0
            life = histories.Life(shaft, _SURVEYS, _DAYS_APART, rate_mm=sinking, seed=seed)
            histories.store(config, (_later(one, shift) for one in life.messages()), engine)
        with open_history(config) as history:
            packed = make_pack(config, history, now).data
            text, marks = lzma.decompress(packed).decode(), _marks(config, history)
            for number in range(kind, count, len(_SINKING_MM)):
                copy = text
                for old, new in zip(marks, _marks(_config(folder, number), history), strict=True):
                    copy = copy.replace(old, new)
                # The quickest setting gives larger files, which are no quicker to unpack.
                data = lzma.compress(copy.encode(), preset=0)
                (inbox / f"{number:04}.crankwatch").write_bytes(data)
    return inbox, len(packed)


def _later(message, shift):
    return message | {"time": (datetime.fromisoformat(message["time"]) + shift).isoformat()}


def _seconds(inbox, out):
    began = time.perf_counter()
    command = [sys.executable, "-m", "crankwatch", "fleet", inbox, "--out", out]
    result = subprocess.run(command, check=True, capture_output=True, text=True)
    seconds = time.perf_counter() - began
    assert not result.stderr, result.stderr
    assert out.read_text().count("<article") == len(list(inbox.iterdir()))
    assert "not understood" not in out.read_text()
    return seconds


def main(count=SHIPS):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (inbox, packed), tenth = build_fleet(folder, count), folder / "tenth"
        tenth.mkdir()
        for path in sorted(inbox.iterdir())[: count // 10]:
            (tenth / path.name).hardlink_to(path)
        page = folder / "fleet.html"
        few, all_of_them = _seconds(tenth, page), _seconds(inbox, page)
        size = page.stat().st_size
    growth = all_of_them / few
    print(f"A ship's file, four engines, ten years of monthly surveys: {packed / 1000:.0f} kB")
    print(
        f"The page of {count} ships: {all_of_them:.1f} s (target: under {MOST_SECONDS} for "
        f"{SHIPS}), {size / 1e6:.1f} MB"
    )
    print(f"Ten times the ships cost {growth:.1f} times as much (target: at most {MOST_GROWTH})")
    return 0 if all_of_them < MOST_SECONDS and growth <= MOST_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
