"""Installs crankwatch from this folder, with no network: `python install.py [FOLDER]`.

It replaces the program and its manual only. The config and the record beside them stay.
"""

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

_HERE = Path(__file__).resolve().parent
_SCRIPTS, _EXE = ("Scripts", ".exe") if os.name == "nt" else ("bin", "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path.home() / "crankwatch")
    home = parser.parse_args().folder.resolve()
    _require_a_fitting_python()
    program, previous = home / "program", home / "program.old"
    if program.exists() and not (program / "pyvenv.cfg").exists():
        sys.exit(f"{program} is not crankwatch's. Name another folder to install in.")
    print(f"Installing crankwatch in {home}. This takes a minute or two.", flush=True)
    try:
        home.mkdir(parents=True, exist_ok=True)
        # One that is there already is the last whole program, left by an interrupted run.
        if program.exists() and not previous.exists():
            program.rename(previous)
        _install(program)
        shutil.copy(program / _SCRIPTS / f"crankwatch{_EXE}", home)
        if home != _HERE:
            shutil.copytree(_HERE / "docs", home / "docs", dirs_exist_ok=True)
    except (OSError, subprocess.CalledProcessError) as error:
        if previous.exists():
            shutil.rmtree(program, ignore_errors=True)
            previous.rename(program)
        cause = error if isinstance(error, OSError) else "see the lines above"
        sys.exit(
            f"crankwatch was not installed ({cause}). Stop it if it is running, make sure that "
            "the disk has room and that this folder was copied whole, and try again."
        )
    shutil.rmtree(previous, ignore_errors=True)
    print(f'Done. Next:\n    cd "{home}"\n    .{os.sep}crankwatch init')
    print(f"The guide is {home / 'docs' / 'guide.md'}.")


def _require_a_fitting_python() -> None:
    pythons = (_HERE / "pythons.txt").read_text(encoding="utf-8").split()
    system = "win-amd64" if (_HERE / "install.bat").exists() else "linux-x86_64"
    version, platform = sysconfig.get_python_version(), sysconfig.get_platform()
    if version not in pythons or platform != system:
        sys.exit(
            f"This folder is for Python {' or '.join(pythons)} on {system}, but this is Python "
            f"{version} on {platform}. Use the folder for this system, and one of those Pythons."
        )


def _install(program: Path) -> None:
    venv.create(program, clear=True, symlinks=os.name != "nt")
    wheels = _HERE / "wheels"
    pip = max(wheels.glob("pip-*.whl"), default=wheels / "pip.whl") / "pip"
    # No setting of this computer may send pip anywhere but to this folder.
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PIP_", "PYTHON"))}
    environment["PIP_CONFIG_FILE"] = os.devnull
    offline = ["--no-index", "--no-cache-dir", "--disable-pip-version-check", "--no-compile"]
    python, crankwatch = (program / _SCRIPTS / f"{n}{_EXE}" for n in ("python", "crankwatch"))
    for command in (
        [
            python,
            pip,
            "install",
            "--quiet",
            *offline,
            "--find-links",
            wheels.as_uri(),
            "crankwatch",
        ],
        # This loads every command, and so every library.
        [crankwatch, "--help"],
    ):
        subprocess.run(
            list(map(str, command)), env=environment, stdout=subprocess.DEVNULL, check=True
        )


if __name__ == "__main__":
    main()
