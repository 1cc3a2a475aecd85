"""The templates, with every value escaped."""

from functools import cache
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from crankwatch.assessment.stress import ALLOWANCE_NOTE
from crankwatch.drift import wording
from crankwatch.report import formats, grid


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


def environment_for(package: str) -> Environment:
    """For the templates of that package. Whatever they are given stays text."""
    environment = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"figure": formats.figure, "day": formats.day, "minute": formats.minute}
    return environment


@cache
def _environment() -> Environment:
    environment = environment_for(__package__)
    environment.globals |= {"version": version("crankwatch"), "allowance_note": ALLOWANCE_NOTE}
    environment.filters |= {
        "css_text": formats.css_text,
        "in_unit": grid.in_unit,
        "every_throw": grid.every_throw,
        "drift_message": wording.message,
        "drift_detail": wording.detail,
        "drift_summary": wording.summary,
    }
    return environment
