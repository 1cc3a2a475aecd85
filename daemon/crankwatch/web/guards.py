"""Who may see the page, and who may change anything through it."""

import asyncio
import base64
import hashlib
import hmac
import time
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from crankwatch.config.connections import is_loopback
from crankwatch.text import decode

_OPEN_TO_ALL = "/healthz"
_PAUSE_AFTER_WRONG_PASSWORD_S = 0.5
_PROTECTIVE_HEADERS = {
    # With trusted types required and no policy allowed, a browser refuses text as markup.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'; trusted-types 'none'"
    ),
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


async def add_protective_headers(_request: web.Request, response: web.StreamResponse) -> None:
    for name, value in _PROTECTIVE_HEADERS.items():
        response.headers.setdefault(name, value)


def guard(password: str | None) -> Middleware:
    gate = None if password is None else _PasswordGate(password)

    @web.middleware
    async def guarded(request: web.Request, handler: Handler) -> web.StreamResponse:
        if gate is None:
            _require_loopback_name(request)
        elif request.path != _OPEN_TO_ALL:
            await gate.admit(request)
        if request.method not in ("GET", "HEAD"):
            _refuse_other_sites(request)
        return await handler(request)

    return guarded


async def body_of(request: web.Request, content_type: str) -> bytes:
    """The type must be one that no form can send, and no other site's script without asking."""
    if request.content_type != content_type:
        raise web.HTTPUnsupportedMediaType(text=f"send this with Content-Type: {content_type}")
    try:
        return await request.read()
    except web.HTTPRequestEntityTooLarge:
        most = request.client_max_size
        raise web.HTTPRequestEntityTooLarge(
            most,
            request.content_length or most,
            text=f"over the size limit of {most / 2**20:g} MiB; split it, or use crankwatch import",
        ) from None


def _require_loopback_name(request: web.Request) -> None:
    """Another site can point its own name at 127.0.0.1, and so pass for the page's origin."""
    try:
        name = urlsplit(f"//{request.host}").hostname or ""
    except ValueError:
        name = ""
    if not is_loopback(name):
        raise web.HTTPForbidden(
            text="without a password this answers only to localhost; use that name, "
            "or set web.password_file"
        )


def _refuse_other_sites(request: web.Request) -> None:
    """Browsers send at least one of the two headers. Scripts send neither."""
    origin, site = request.headers.get("Origin"), request.headers.get("Sec-Fetch-Site")
    own = (None, f"http://{request.host}", f"https://{request.host}")
    if origin not in own or site not in (None, "same-origin"):
        raise web.HTTPForbidden(
            text="a page from another site cannot change anything; use crankwatch's own page"
        )


class _PasswordGate:
    """HTTP Basic with any user name. An address that guesses wrongly has to wait its next turn."""

    def __init__(self, password: str) -> None:
        self._digest = _digest(password)
        self._not_before: dict[str | None, float] = {}

    async def admit(self, request: web.Request) -> None:
        offered = _offered_password(request)
        if offered is not None:
            while (wait := self._not_before.get(request.remote, 0) - time.monotonic()) > 0:
                await asyncio.sleep(wait)
            if hmac.compare_digest(_digest(offered), self._digest):
                return
            now = time.monotonic()
            self._not_before = {who: t for who, t in self._not_before.items() if t > now}
            self._not_before[request.remote] = now + _PAUSE_AFTER_WRONG_PASSWORD_S
        raise web.HTTPUnauthorized(
            text="this needs the page's password, with any user name",
            headers={"WWW-Authenticate": 'Basic realm="crankwatch", charset="UTF-8"'},
        )


def _offered_password(request: web.Request) -> str | None:
    scheme, _, credentials = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "basic":
        return None
    try:
        return decode(base64.b64decode(credentials)).partition(":")[2]
    except ValueError:
        return None


def _digest(password: str) -> bytes:
    """Of one length, so that the comparison's time does not tell the password's."""
    return hashlib.sha256(password.encode(errors="backslashreplace")).digest()
