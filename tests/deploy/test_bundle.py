"""What the bundle's builder adds to pip. tests/browser/test_guide.py installs a real bundle."""

import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

BUNDLE = Path(__file__).parents[2] / "deploy" / "bundle"
BUILD = runpy.run_path(str(BUNDLE / "build.py"))


def wheel(folder, name, *requires):
    path = folder / f"{name}-1.0-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as archive:
        lines = "".join(f"Requires-Dist: {one}\n" for one in requires)
        archive.writestr(f"{name}-1.0.dist-info/METADATA", f"Name: {name}\n{lines}")
    return path


@pytest.mark.parametrize(
    ("system", "lacking"), [("linux", {"fast", "old>=2"}), ("windows", {"fast", "old>=2", "tint"})]
)
def test_what_only_the_target_needs_is_found(tmp_path, system, lacking):
    wheels = [
        wheel(tmp_path, "crankwatch", "a-library[speed]", "old>=2"),
        wheel(
            tmp_path,
            "a_library",
            'tint; platform_system == "Windows"',
            'fast; extra == "speed"',
            'unused; extra == "docs"',
            "crankwatch",
        ),
        wheel(tmp_path, "old"),
    ]
    assert set(BUILD["unmet"](wheels, BUILD["SYSTEMS"][system].markers)) == lacking


def test_the_wrong_python_is_named_before_anything_is_touched(tmp_path):
    installer = shutil.copy(BUNDLE / "install.py", tmp_path)
    (tmp_path / "pythons.txt").write_text("3.1\n")
    command = [sys.executable, installer, tmp_path / "home"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, (tmp_path / "home").exists()) == (1, False)
    assert "for Python 3.1 on linux" in done.stderr
