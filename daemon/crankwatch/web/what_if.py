"""Moves of the bearings, tried on a stored survey."""

from typing import Annotated

from pydantic import Field, StrictBool

from crankwatch.assessment.what_if import Move, what_if_after
from crankwatch.config import Config
from crankwatch.config.table import Count, Number
from crankwatch.intake.payload import JsonObject, Name, parse_json
from crankwatch.standing import references_of
from crankwatch.store.history import History
from crankwatch.web.opened_survey import stored_survey

_MOST_MOVES = 200


class _Move(JsonObject):
    bearing: Count
    up_mm: Number = 0.0
    starboard_mm: Number = 0.0


class _Question(JsonObject):
    survey: Name
    moves: Annotated[tuple[_Move, ...], Field(max_length=_MOST_MOVES)] = ()
    propose: StrictBool = False
    keep: Annotated[tuple[Count, ...], Field(max_length=_MOST_MOVES)] = ()


def what_if(history: History, config: Config, engine: str, payload: bytes) -> bytes:
    asked = parse_json(payload, _Question)
    survey = stored_survey(history, engine, asked.survey)
    references = references_of(history, config, engine, survey)
    moves = [Move(one.bearing, one.up_mm, one.starboard_mm) for one in asked.moves]
    return what_if_after(
        config, engine, survey, references, moves, propose=asked.propose, keep=asked.keep
    ).to_json()
