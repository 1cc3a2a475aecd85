import asyncio
import base64
import io
import time

import pytest

from crankwatch.errors import InputError
from crankwatch.intake.payload import MOST_BYTES
from tests import ships

READINGS = "/api/engines/main/readings"
CHANGES = [READINGS, "/api/engines/main/commands", "/api/engines/main/sheets"]
JSON = {"Content-Type": "application/json"}
SURVEY = ships.survey_payload([0.01] * 6)
PASSWORD = "blå: søgang"


def login(password, user="anyone", encoding="utf-8"):
    token = base64.b64encode(f"{user}:{password}".encode(encoding)).decode()
    return {"Authorization": f"Basic {token}"}


def stored(keeper):
    with keeper.monitor() as monitor:
        return monitor.history.count("main")


@pytest.fixture
async def locked(serve, tmp_path):
    (tmp_path / "password").write_text(PASSWORD + "\n", encoding="utf-8")
    return await serve(web={"password_file": "password"})


@pytest.mark.parametrize("host", ["localhost:8080", "LOCALHOST", "127.0.0.1:9", "[::1]:8080"])
async def test_loopback_names_are_answered(serve, host):
    _, client = await serve()
    assert (await client.get("/", headers={"Host": host})).status == 200


@pytest.mark.parametrize("host", ["other.example", "localhost.example:8080", "[", "10.0.0.1"])
async def test_another_name_for_loopback_can_neither_read_nor_write(serve, host):
    keeper, client = await serve()
    headers = JSON | {"Host": host, "Origin": f"http://{host}"}
    assert (await client.get("/api/state", headers=headers)).status == 403
    assert (await client.post(READINGS, data=SURVEY, headers=headers)).status == 403
    assert stored(keeper) == 0


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
async def test_another_site_changes_nothing_even_with_the_password(locked, headers):
    keeper, client = locked
    for path in CHANGES:
        response = await client.post(path, data=SURVEY, headers=JSON | login(PASSWORD) | headers)
        assert response.status == 403
    assert stored(keeper) == 0


@pytest.mark.parametrize(
    "kind", ["text/plain", "application/x-www-form-urlencoded", "multipart/form-data"]
)
async def test_what_a_form_can_send_is_refused(serve, kind):
    keeper, client = await serve()
    for path in CHANGES:
        response = await client.post(path, data=SURVEY, headers={"Content-Type": kind})
        assert response.status == 415
    assert stored(keeper) == 0


async def test_the_page_itself_may_change_things(serve):
    keeper, client = await serve()
    own = {"Origin": str(client.make_url("")).rstrip("/"), "Sec-Fetch-Site": "same-origin"}
    assert (await client.post(READINGS, data=SURVEY, headers=JSON | own)).status == 200
    assert stored(keeper) == 1


@pytest.mark.parametrize("path", ["/", "/static/main.js", "/api/state", "/api/alert-log"])
async def test_everything_needs_the_password(locked, path):
    _, client = locked
    refused = await client.get(path)
    assert refused.status == 401
    assert refused.headers["WWW-Authenticate"].startswith("Basic ")
    assert (await client.get(path, headers=login(PASSWORD) | {"Host": "ecr"})).status == 200


async def test_a_password_in_latin_1_and_no_user_name_will_do(locked):
    _, client = locked
    assert (await client.get("/", headers=login(PASSWORD, "", "latin-1"))).status == 200


@pytest.mark.parametrize(
    "headers",
    [login(""), login(PASSWORD[:-1]), {"Authorization": "Basic a"}, {"Authorization": "Basic å"}],
)
async def test_wrong_and_garbled_logins_change_nothing(locked, headers):
    keeper, client = locked
    assert (await client.post(READINGS, data=SURVEY, headers=JSON | headers)).status == 401
    assert stored(keeper) == 0


async def test_guessing_in_parallel_is_no_faster(locked):
    _, client = locked
    began = time.monotonic()
    guesses = await asyncio.gather(*(client.get("/", headers=login(n)) for n in range(3)))
    assert [guess.status for guess in guesses] == [401] * 3
    assert time.monotonic() - began >= 1


async def test_a_missing_password_file_stops_the_start(serve):
    with pytest.raises(InputError, match=r"web\.password_file.*cannot be read"):
        await serve(web={"password_file": "nowhere"})


@pytest.mark.parametrize("path", ["/", "/api/state", "/nothing"])
async def test_every_answer_forbids_framing_and_foreign_content(serve, path):
    _, client = await serve()
    headers = (await client.get(path)).headers
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert "Access-Control-Allow-Origin" not in headers


async def test_a_body_over_the_limit_is_refused(serve):
    _, client = await serve()
    response = await client.post(READINGS, data=io.BytesIO(b" " * (MOST_BYTES + 1)), headers=JSON)
    assert response.status == 413
    assert "1 MiB" in (await response.json())["error"]
