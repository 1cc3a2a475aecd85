"""Watches the alignment of a ship's crankshaft.

The names in `__all__` are the public API, which later releases keep. Submodules may change.

    config = load_config("ship.toml")
    assessment = assess(config, read_survey("sheet.csv", config))
"""

from crankwatch.assessment.assess import assess
from crankwatch.assessment.result import Assessment
from crankwatch.config import load_config
from crankwatch.errors import InputError
from crankwatch.levels import Level
from crankwatch.sheets import SheetOptions, read_survey, read_surveys

__all__ = [
    "Assessment",
    "InputError",
    "Level",
    "SheetOptions",
    "assess",
    "load_config",
    "read_survey",
    "read_surveys",
]
