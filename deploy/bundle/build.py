"""Makes a folder for each system that installs crankwatch with no network. See `make bundle`."""

import argparse
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from email import message_from_bytes
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

_HERE = Path(__file__).parent
_PROJECT = _HERE.parents[1]
_PYTHONS = ("3.11", "3.12", "3.13", "3.14")


class System(NamedTuple):
    platforms: tuple[str, ...]
    markers: dict[str, str]
    files: tuple[str, ...]


SYSTEMS = {
    "linux": System(
        (*(f"manylinux_2_{minor}_x86_64" for minor in range(28, 16, -1)), "manylinux2014_x86_64"),
        {
            "os_name": "posix",
            "sys_platform": "linux",
            "platform_system": "Linux",
            "platform_machine": "x86_64",
        },
        ("install.py", "README.txt"),
    ),
    "windows": System(
        ("win_amd64",),
        {
            "os_name": "nt",
            "sys_platform": "win32",
            "platform_system": "Windows",
            "platform_machine": "AMD64",
        },
        ("install.py", "install.bat", "README.txt"),
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=_PROJECT / "dist" / "bundle")
    parser.add_argument("--system", nargs="+", choices=SYSTEMS, default=list(SYSTEMS))
    parser.add_argument("--python", nargs="+", default=_PYTHONS, metavar="VERSION")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        _pip("wheel", "--no-deps", "--wheel-dir", scratch, str(_PROJECT))
        (product,) = Path(scratch).glob("*.whl")
        for name in options.system:
            folder = options.out / f"crankwatch-{name}"
            _fill(folder, product, SYSTEMS[name], options.python)
            size = sum(path.stat().st_size for path in folder.rglob("*")) / 1e6
            print(f"{folder}: {size:.0f} MB, for Python {', '.join(options.python)}")


def _fill(folder: Path, product: Path, system: System, pythons: Sequence[str]) -> None:
    """The installer comes last, so that a folder left by a failure cannot pass for a whole one."""
    if folder.exists():
        shutil.rmtree(folder)
    (folder / "wheels").mkdir(parents=True)
    for python in pythons:
        with tempfile.TemporaryDirectory() as scratch:
            _download(Path(scratch), product, system, python)
            shutil.copytree(scratch, folder / "wheels", dirs_exist_ok=True)
    (folder / "pythons.txt").write_text(" ".join(pythons) + "\n", encoding="utf-8")
    shutil.copytree(_PROJECT / "docs", folder / "docs")
    shutil.copy(_PROJECT / "LICENSE", folder)
    for name in system.files:
        newline = "\r\n" if system.markers["os_name"] == "nt" else "\n"
        (folder / name).write_text((_HERE / name).read_text("utf-8"), "utf-8", newline=newline)


def _download(into: Path, product: Path, system: System, python: str) -> None:
    """pip reads conditions on dependencies for this computer, so the target's are added here."""
    markers = system.markers | {"python_version": python, "python_full_version": f"{python}.0"}
    target = [f"--platform={platform}" for platform in system.platforms]
    target += [f"--python-version={python}", "--only-binary=:all:", f"--dest={into}"]
    # Debian's Python comes without pip, so the bundle brings its own.
    wanted = {str(product), "pip"}
    while True:
        for wheel in into.iterdir():
            wheel.unlink()
        _pip("download", *target, *sorted(wanted))
        if not (lacking := set(unmet(list(into.iterdir()), markers))):
            return
        if lacking <= wanted:
            sys.exit(f"No wheel was found for {', '.join(sorted(lacking))} on Python {python}.")
        wanted |= lacking


def unmet(wheels: Sequence[Path], markers: dict[str, str]) -> Iterator[str]:
    """What crankwatch needs, on the computer that `markers` describe, and `wheels` do not hold."""
    held = {parse_wheel_filename(wheel.name)[0]: wheel for wheel in wheels}
    waiting, seen = [Requirement("crankwatch")], set()
    while waiting:
        needed = waiting.pop()
        needed.marker = None
        if str(needed) in seen:
            continue
        seen.add(str(needed))
        wheel = held.get(canonicalize_name(needed.name))
        if wheel is None or parse_wheel_filename(wheel.name)[1] not in needed.specifier:
            yield str(needed)
            continue
        cases = [markers | {"extra": extra} for extra in ("", *needed.extras)]
        waiting += [
            r for r in _requires(wheel) if not r.marker or any(map(r.marker.evaluate, cases))
        ]


def _requires(wheel: Path) -> list[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        (name,) = (
            n
            for n in archive.namelist()
            if n.partition(".dist-info/")[2] == "METADATA" and n.count("/") == 1
        )
        lines = message_from_bytes(archive.read(name)).get_all("Requires-Dist", [])
    return [Requirement(line) for line in lines]


def _pip(*arguments: str) -> None:
    if subprocess.run([sys.executable, "-m", "pip", "--quiet", *arguments]).returncode:
        sys.exit("pip failed, as it says above, so the bundle is not whole.")


if __name__ == "__main__":
    main()
