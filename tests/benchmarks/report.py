"""How long the report of a long history takes: `python -m tests.benchmarks.report`."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from crankwatch.config import load_config
from crankwatch.report.document import make_report
from crankwatch.report.period import Period
from crankwatch.store.history import open_history
from crankwatch.times import utc_now
from tests import histories, ships, solid

MOST_SECONDS = 5
MOST_GROWTH = 10
_REPEATS = 3


def build_store(folder, years, **tables):
    """The config file of a ship whose store holds daily surveys of four engines.

    They go through the real pipeline, which takes about a minute for ten years. One bearing of
    the main engine sinks.
    """
    days = round(365 * years)
    shafts = {"main": "slow6", "aux1": "medium8", "aux2": "genset6", "aux3": "genset6"}
    engines = {engine: solid.shaft(name).engine(masses=True) for engine, name in shafts.items()}
    engines["main"]["service"] = histories.SERVICE
    folder.mkdir(parents=True, exist_ok=True)
    path = ships.write_config(folder, engines=engines, **tables)
    config = load_config(path)
    for seed, (engine, name) in enumerate(shafts.items()):
        rate = -0.001 if engine == "main" else 0
        life = histories.Life(name, days, days_apart=1, rate_mm=rate, seed=seed)
        histories.store(config, life.messages(), engine)
    return path


def _fastest(job):
    seconds = []
    for _ in range(_REPEATS):
        began = time.perf_counter()
        job()
        seconds.append(time.perf_counter() - began)
    return min(seconds)


def measure(path):
    """Seconds for the whole command, seconds without Python's start-up, and the file's bytes."""
    out, config = path.with_name("report.html"), load_config(path)
    command = [sys.executable, "-m", "crankwatch", "report", "--config", path, "--out", out]
    whole = _fastest(lambda: subprocess.run(command, check=True, capture_output=True))
    with open_history(config) as history:
        engines = list(config.engines)
        work = _fastest(lambda: make_report(config, history, engines, Period(), utc_now()))
    return whole, work, out.stat().st_size


def main():
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        for years in 1, 10:
            whole, work, size = figures[years] = measure(
                build_store(Path(folder, str(years)), years)
            )
            print(
                f"Report of {years:2} years of daily surveys, four engines: {whole:.2f} s "
                f"({work:.2f} s without start-up), {size / 1000:.0f} kB"
            )
    seconds, growth = figures[10][0], figures[10][1] / figures[1][1]
    print(f"Ten years take {seconds:.2f} s (target: under {MOST_SECONDS})")
    print(f"Ten times the data cost {growth:.1f} times as much (target: at most {MOST_GROWTH})")
    return 0 if seconds < MOST_SECONDS and growth <= MOST_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main())
