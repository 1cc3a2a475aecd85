"""`make bench`: every benchmark, or those named. Exits with 1 when a target is missed."""

import os
import platform
import subprocess
import sys
from pathlib import Path

# Any file here that can be run is one. The slowest comes last.
files = [file for file in Path(__file__).parent.glob("[a-z]*.py") if "__main__" in file.read_text()]
NAMES = sorted((file.stem for file in files), key=lambda name: (name == "kills", name))

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"No benchmark {', '.join(unknown)}; there are {', '.join(NAMES)}")
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
missed = []
for name in sys.argv[1:] or NAMES:
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}"], check=False).returncode:
        missed.append(name)
sys.exit(f"\nMissed: {', '.join(missed)}" if missed else 0)
