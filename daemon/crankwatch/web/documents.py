"""What the page offers to print or to take away.

Each is needed a few times a year, so what makes it is imported only then, in the worker's thread.
"""

import re

from aiohttp import web

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.store.history import History
from crankwatch.times import utc_now
from crankwatch.web.opened_survey import stored_survey
from crankwatch.web.queries import ReportQuery

# These carry their own style sheet and no script.
_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def report(history: History, config: Config, query: ReportQuery) -> web.Response:
    from crankwatch.report.document import make_report
    from crankwatch.report.period import Period

    if query.start and query.end and query.start > query.end:
        raise InputError("the first date lies after the last; swap them")
    engines = list(config.engines) if query.engine is None else [config.engine_id(query.engine)]
    now = utc_now()
    html = make_report(config, history, engines, Period(query.start, query.end), now).html
    return _as_download(_page(html), f"{config.vessel}-report-{now:%Y-%m-%d}.html")


def record(history: History, config: Config, engine: str, survey: str) -> web.Response:
    from crankwatch.report.record import make_record

    stored_survey(history, engine, survey)
    return _page(make_record(config, history, engine, survey, utc_now()))


def ship_file(history: History, config: Config) -> web.Response:
    from crankwatch.fleet.pack import make_pack

    pack = make_pack(config, history, utc_now())
    response = web.Response(body=pack.data, content_type="application/octet-stream")
    return _as_download(response, pack.name)


def _page(html: str) -> web.Response:
    return web.Response(
        body=html.encode(errors="replace"),
        content_type="text/html",
        charset="utf-8",
        headers={"Content-Security-Policy": _POLICY},
    )


def _as_download(response: web.Response, name: str) -> web.Response:
    plain = re.sub(r"[^A-Za-z0-9._]+", "-", name).strip("-.")
    response.headers["Content-Disposition"] = f'attachment; filename="{plain}"'
    return response
