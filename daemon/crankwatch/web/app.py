"""The web application: the page's files and the API, behind the guards."""

from collections.abc import AsyncIterator, Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import PurePath

from aiohttp import web
from aiohttp.typedefs import Handler

from crankwatch.errors import InputError
from crankwatch.intake.payload import MOST_BYTES
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.web.api import Api
from crankwatch.web.guards import add_protective_headers, guard
from crankwatch.web.opened_survey import UnknownSurveyError

# The answers about a sheet travel in the address.
_MOST_ADDRESS_BYTES = 2**16
# Not left to `mimetypes`, which on Windows may call a script plain text.
_CONTENT_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def create_app(keeper: StoreKeeper) -> web.Application:
    """Routes added later are guarded too. Raises `InputError` if the password cannot be read."""
    try:
        password = keeper.config.web.password()
    except InputError as error:
        raise InputError(f"web.{error}") from None
    app = web.Application(
        middlewares=[_errors_as_json, guard(password)],
        client_max_size=MOST_BYTES,
        handler_args={"max_line_size": _MOST_ADDRESS_BYTES},
    )
    app.on_response_prepare.append(add_protective_headers)
    api = Api(keeper)
    app.add_routes([*api.routes(), *_page_routes(files("crankwatch.web") / "static", "/static")])

    async def lifetime(_app: web.Application) -> AsyncIterator[None]:
        yield
        api.close()

    app.cleanup_ctx.append(lifetime)
    return app


def _page_routes(folder: Traversable, address: str) -> Iterator[web.RouteDef]:
    """Held in memory: no request names a path, and a failing disk does not take the page."""
    for file in folder.iterdir():
        path = "/" if file.name == "index.html" else f"{address}/{file.name}"
        if file.is_dir():
            yield from _page_routes(file, path)
        elif content_type := _CONTENT_TYPES.get(PurePath(file.name).suffix):
            yield web.get(path, _serving(file.read_bytes(), content_type))


def _serving(body: bytes, content_type: str) -> Handler:
    async def serve(_request: web.Request) -> web.Response:
        return web.Response(body=body, content_type=content_type, charset="utf-8")

    return serve


@web.middleware
async def _errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except UnknownSurveyError as error:
        return web.json_response({"error": str(error)}, status=404)
    except InputError as error:
        return web.json_response({"error": str(error)}, status=400)
    except web.RequestPayloadError:
        return web.json_response({"error": "the body is garbled; send it again"}, status=400)
    except StoreUnavailableError as error:
        return web.json_response({"error": f"the store is unavailable: {error}"}, status=503)
    except web.HTTPError as error:
        kept = {k: v for k, v in error.headers.items() if k in ("Allow", "WWW-Authenticate")}
        return web.json_response({"error": error.text}, status=error.status, headers=kept)
