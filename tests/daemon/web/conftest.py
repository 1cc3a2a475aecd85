from contextlib import AsyncExitStack, closing

import pytest
from aiohttp.test_utils import TestClient, TestServer

from crankwatch.runtime.hub import Hub
from crankwatch.web.app import create_app
from tests import ships


@pytest.fixture
async def serve(tmp_path):
    """Starts the application on a real store, and gives its hub and a client."""
    async with AsyncExitStack() as stack:

        async def start(main=None, **tables):
            hub = stack.enter_context(closing(Hub(ships.config(tmp_path, main, **tables))))
            hub.open()
            hub.connected = True
            return hub, await stack.enter_async_context(TestClient(TestServer(create_app(hub))))

        yield start
