"""`make bench`: every benchmark, or those named. Exits with 1 when a target is missed."""

import os
import platform
import subprocess
import sys

NAMES = ["solver", "ingest", "latency", "endurance", "sheets", "report", "drift", "page"]

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
missed = []
for name in sys.argv[1:] or NAMES:
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}"], check=False).returncode:
        missed.append(name)
sys.exit(f"\nMissed: {', '.join(missed)}" if missed else 0)
