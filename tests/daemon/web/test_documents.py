import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from tests import ships
from tests.daemon.web.calls import MAIN, QUIET, send

MARKUP = "<img src=x>"


@pytest.mark.parametrize("path", ["/api/report", f"{MAIN}/record?survey=a"])
async def test_a_document_may_style_itself_but_run_nothing(serve, path):
    _, client = await serve()
    await send(client, "readings", ships.survey_payload(QUIET, survey="a", note=MARKUP))
    response = await client.get(path)
    policy = response.headers["Content-Security-Policy"]
    assert (response.status, response.content_type) == (200, "text/html")
    assert policy.startswith("default-src 'none'; style-src 'unsafe-inline';")
    assert "script" not in policy
    assert MARKUP not in await response.text()


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/api/report?from=2021-01-01&to=2020-01-01", 400, "swap them"),
        ("/api/report?engine=aux", 400, "unknown engine"),
        (f"{MAIN}/record?survey=a", 404, "no survey 'a'"),
        ("/api/sketch?key=colour", 404, "web_width_mm"),
    ],
)
async def test_a_document_that_cannot_be_made_is_explained(serve, path, status, words):
    _, client = await serve()
    response = await client.get(path)
    assert (response.status, words in (await response.json())["error"]) == (status, True)


async def test_the_office_reads_the_file_that_the_page_gives(serve, tmp_path):
    _, client = await serve()
    await send(client, "readings", ships.survey_payload([0.3] * 6))
    response = await client.get("/api/ship-file")
    (inbox := tmp_path / "inbox").mkdir()
    (inbox / response.content_disposition.filename).write_bytes(await response.read())
    out = tmp_path / "fleet.html"
    result = CliRunner().invoke(main, ["fleet", str(inbox), "--out", str(out)])
    assert result.exit_code == 0, result.output
    assert all(words in out.read_text().lower() for words in ("aurora", "alarm"))
