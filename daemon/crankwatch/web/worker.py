"""Work done for the page, kept off the event loop and to one job at a time."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.runtime.store_keeper import StoreUnavailableError
from crankwatch.store.history import History, open_history

Result = TypeVar("Result")

_LONGEST_REST_S = 0.25


class Worker:
    """One thread, so that any number of visitors cost the memory and processor time of one."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="web")
        self._rested_at = 0.0

    async def run(self, job: Callable[[], Result]) -> Result:
        return await asyncio.get_running_loop().run_in_executor(self._thread, self._paced, job)

    async def read(self, query: Callable[[History], Result]) -> Result:
        """Raises `StoreUnavailableError`, or the query's own `InputError`."""

        def job() -> Result | InputError:
            with open_history(self._config) as history:
                try:
                    return query(history)
                except InputError as refusal:
                    return refusal

        try:
            answer = await self.run(job)
        except InputError as error:
            raise StoreUnavailableError(str(error)) from None
        if isinstance(answer, InputError):
            raise answer
        return answer

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)

    def _paced(self, job: Callable[[], Result]) -> Result:
        """Rests as long as the last job took, since a busy thread slows the event loop."""
        time.sleep(max(self._rested_at - time.monotonic(), 0))
        began = time.monotonic()
        try:
            return job()
        finally:
            ended = time.monotonic()
            self._rested_at = ended + min(ended - began, _LONGEST_REST_S)
