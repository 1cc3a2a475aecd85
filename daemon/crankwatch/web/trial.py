"""What typed readings would give, with nothing stored."""

import json
from contextlib import suppress

from crankwatch.assessment.assess import assess
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from crankwatch.intake.survey import Survey
from crankwatch.standing import references_of
from crankwatch.store.history import open_history
from crankwatch.times import utc_now
from crankwatch.web.doubts import doubts_of_readings


def trial(config: Config, engine: str, payload: bytes, *, compared: bool) -> dict[str, object]:
    """That the readings would be refused is an answer too."""
    try:
        message = parse_message(payload, config.engines[engine])
    except InputError as error:
        return {"refusal": str(error)}
    survey = assemble(message.survey or "check", [(message, utc_now())])
    references: list[Survey] = []
    if compared:
        # A store that cannot be read must not stop the form from judging limits.
        with suppress(InputError), open_history(config) as history:
            references = references_of(history, config, engine, survey)
    assessment = assess(config, survey, engine=engine, references=references)
    return {
        "assessment": json.loads(assessment.to_json()),
        "doubts": doubts_of_readings(assessment),
    }
