"""A survey read from a file, and the id that it is given."""

import hashlib
import json
from dataclasses import astuple, dataclass, replace
from datetime import UTC, datetime, time
from typing import NamedTuple

from crankwatch.config import Config
from crankwatch.intake.assembly import assemble, by_quantity
from crankwatch.intake.message import parse_message
from crankwatch.intake.survey import Survey
from crankwatch.sheets.account import Account
from crankwatch.sheets.meaning.payload import Document
from crankwatch.sheets.options import GAUGE_OPTIONS, SheetOptions
from crankwatch.sheets.vocabulary.units import TENTHS_OF
from crankwatch.times import iso, utc_now


class Draft(NamedTuple):
    document: Document
    written_time: str
    """The time that the file gives with no flag: in ISO form if it is clear, else as written."""
    is_dated: bool
    account: Account | None = None


@dataclass(frozen=True, slots=True)
class SheetSurvey:
    source: str
    """The file, and the place in it, for messages."""
    part: str
    """What --sheet calls it."""
    document: Document
    survey: Survey
    named: bool
    """The file gave its id."""
    flagged: bool
    """A flag says how its readings are to be taken."""
    dated_by_flag: bool
    engine: str
    account: Account | None
    """None for a JSON file."""
    throws: int
    """Of that engine."""

    @property
    def dated(self) -> bool:
        return self.survey.dated

    @property
    def payload(self) -> bytes:
        return _as_json(self.document)

    def warned(self, warning: str) -> "SheetSurvey":
        """With a remark that must not be missed."""
        remarks = (warning, *self.survey.remarks)
        return replace(
            self,
            document=self.document | {"remarks": list(remarks[:100])},
            survey=replace(self.survey, remarks=remarks),
            account=self.account
            and replace(self.account, warnings=(warning, *self.account.warnings)),
        )

    def with_id(self, survey_id: str) -> "SheetSurvey":
        document = self.document | {"survey": survey_id}
        return replace(self, document=document, survey=replace(self.survey, id=survey_id))


def identify(
    source: str, part: str, draft: Draft, engine: str, config: Config, options: SheetOptions
) -> SheetSurvey:
    """Validate a payload as the daemon would, and give it an id if it has none.

    The id is the day, a digest of what was measured, and one of the cells as written, which no
    flag changes. The file's name and form have no part in it.
    """
    document = draft.document
    message = parse_message(_as_json(document), config.engines[engine])
    if message.time is None:
        document = {key: value for key, value in document.items() if key != "time"}
        undated = "This survey states no date of its own, so today's is shown."
        message = message._replace(remarks=(*message.remarks, undated))
    survey = assemble("", [(message, datetime.combine(utc_now(), time.min, UTC))])
    day = "undated" if message.time is None else message.time.date().isoformat()
    facts = (astuple(survey.condition), survey.note, survey.running)
    meaning = _digest(message.time and iso(message.time), list(values_of(survey).items()), facts)
    settings = draft.account.settings if draft.account else ()
    is_in_tenths = any(one.value in TENTHS_OF for one in settings if one.key == "unit")
    readings = (_as_written(one, is_in_tenths=is_in_tenths) for one in document.get("readings", ()))
    written = sorted(readings) or document.get("bearings")
    cells = _digest(draft.written_time, written, facts)
    kinds = {one.key: one.source.kind for one in settings}
    is_answered = any(
        kind == "answer" for key, kind in kinds.items() if key not in ("date", "engine")
    )
    sheet = SheetSurvey(
        source,
        part,
        document,
        survey,
        named=message.survey is not None,
        flagged=is_answered
        or any(getattr(options, name) is not None for name in ("unit", *GAUGE_OPTIONS)),
        dated_by_flag=bool(options.date or options.date_order or kinds.get("date") == "answer"),
        engine=engine,
        account=draft.account,
        throws=config.engines[engine].throws,
    )
    return sheet.with_id(message.survey or f"{day}-{meaning[:6]}-{cells[:8]}")


def values_of(survey: Survey) -> dict[tuple[int, object], int]:
    """In whole nanometres, so that a change of unit leaves them equal."""
    values = (*survey.readings, *by_quantity(survey).values())
    return {(number, place): round(value * 1e6) for number, place, value, _ in values}


def _as_written(reading: Document, *, is_in_tenths: bool) -> str:
    *place, value = (reading.get(key) for key in ("throw", "position", "angle_deg", "value"))
    if is_in_tenths:
        value = json.loads(json.dumps(value), parse_float=lambda text: round(float(text) * 10, 9))
    return json.dumps([*place, value])


def _digest(*content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _as_json(document: Document) -> bytes:
    return json.dumps(document, separators=(",", ":"), sort_keys=True).encode()
