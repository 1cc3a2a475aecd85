from contextlib import AsyncExitStack, closing

import pytest
from aiohttp.test_utils import TestClient, TestServer

from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.web.app import create_app
from tests import ships


@pytest.fixture
async def serve(tmp_path):
    """Starts the application on a real store, and gives its keeper and a client."""
    async with AsyncExitStack() as stack:

        async def start(main=None, **tables):
            keeper = stack.enter_context(
                closing(StoreKeeper(ships.config(tmp_path, main, **tables)))
            )
            keeper.open()
            keeper.connected = True
            return keeper, await stack.enter_async_context(
                TestClient(TestServer(create_app(keeper)))
            )

        yield start
