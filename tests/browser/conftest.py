import pytest
from playwright.sync_api import expect

from tests import servers
from tests.browser.chromium import chromium

expect.set_options(timeout=1000 * servers.PATIENCE_S)


# Playwright runs an event loop of its own, which must be gone before any asyncio test starts.
@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser):
    """Opens a daemon's page. The test fails on any console error or request to another host."""
    faults, contexts = [], []

    def open_page(daemon, place="", *, tolerated=(), **options):
        def on_console(message):
            if message.type == "error" and not any(words in message.text for words in tolerated):
                faults.append(message.text)

        def on_request(request):
            if not request.url.startswith((f"{daemon.url}/", "data:")):
                faults.append(f"a request to {request.url}")

        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(1000 * servers.PATIENCE_S)
        page.on("console", on_console)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", on_request)
        page.goto(f"{daemon.url}/#{place}")
        expect(page.locator("#link")).to_have_text("Live")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
