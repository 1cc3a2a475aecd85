"""The query strings that the API takes. An unknown or malformed parameter is refused."""

from typing import Annotated, Literal, TypeVar

from aiohttp import web
from pydantic import Field, Json, ValidationError

from crankwatch.config.gauge import PositionOf, Scheme, Side, Unit
from crankwatch.config.shaft import NumberedFrom
from crankwatch.config.table import Folded, Table
from crankwatch.errors import InputError, explain
from crankwatch.intake.payload import Name, Time


class StateQuery(Table):
    after: int | None = None


class SurveysQuery(Table):
    start: Annotated[Time | None, Field(alias="from")] = None


class PeriodQuery(SurveysQuery):
    end: Annotated[Time | None, Field(alias="to")] = None


class TrendQuery(PeriodQuery):
    running: bool = False
    net: bool = False


class ReportQuery(PeriodQuery):
    engine: Name | None = None


class CheckQuery(Table):
    compared: bool = False


class ReadingsQuery(Table):
    by_hand: bool = False


class SketchQuery(Table):
    key: Name


class SurveyQuery(Table):
    survey: Name


class OpenQuery(SurveyQuery):
    against: Name | None = None


class SheetQuery(Table):
    """The file's name, what to do with it, and the fields of `SheetOptions`."""

    name: Name = "sheet"
    preview: bool = False
    remember: bool = False
    answers: Json[dict[str, str]] = Field(default_factory=dict)
    unit: Unit | None = None
    positions: Scheme | None = None
    first_side: Side | None = None
    position_of: PositionOf | None = None
    closing_positive: bool | None = None
    numbered_from: NumberedFrom | None = None
    date: Time | None = None
    date_order: Annotated[Literal["dmy", "mdy", "ymd"], Folded] | None = None
    sheet: Name | None = None
    encoding: Name | None = None
    partial: bool = False
    overrule: bool = False


Query = TypeVar("Query", bound=Table)


def query_of(request: web.Request, shape: type[Query]) -> Query:
    try:
        return shape.model_validate(dict(request.query))
    except ValidationError as error:
        raise InputError(explain(error)) from None
