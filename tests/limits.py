"""Surveys judged by a table of limits, on an engine of six throws and nothing else by default."""

import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

from crankwatch.assessment.assess import assess_with_checks
from crankwatch.config import Config, Engine
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from tests import ships

BARE = {"throws": 6, "gauge": {"unit": "mm"}}
_NOW = datetime(2026, 6, 1, tzinfo=UTC)


def survey(throws, *, days=0, celsius=None, main=BARE, **fields):
    """Each throw is its vertical figure, that and its horizontal one, or its readings by label."""
    readings = []
    for throw, given in throws.items():
        if isinstance(given, dict):
            readings += [{"throw": throw, "position": p, "value": v} for p, v in given.items()]
        else:
            readings += ships.throw_readings(throw, *(given if type(given) is tuple else [given]))
    payload = {"readings": readings, "condition": {"engine_temperature_c": celsius}} | fields
    message = parse_message(json.dumps(payload).encode(), Engine.model_validate(main))
    return assemble(f"day {days}", [(message, _NOW + timedelta(days=days))])


def verdict(limits, throws, *, celsius=None, main=BARE, **past):
    """The assessment, and all its checks by key."""
    tables = {"vessel": "aurora", "engines": {"main": main | {"limits": limits}}}
    config = Config.model_validate(tables, context={"folder": Path()})
    taken = survey(throws, celsius=celsius, main=main)
    assessment, checks = assess_with_checks(config, "main", taken, **past)
    return assessment, {check.key: check for check in checks}


def levels(limits, throws, **options):
    """Those that are not normal, by key."""
    return {check.key: check.level for check in verdict(limits, throws, **options)[0].concerns}
