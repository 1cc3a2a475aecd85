"""Finding out whether readings can reach us. A broker may grant a topic and then pass nothing."""

import asyncio
import time
from contextlib import suppress

from crankwatch.config import MONITOR
from crankwatch.levels import Level
from crankwatch.runtime import facts
from crankwatch.runtime.faults import Fault
from crankwatch.runtime.mqtt import Answer, Link
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.topics import COMMANDS, READINGS, Topics

PROBE = b'{"probe": true}'
PROBE_EVERY_S = 20.0
_QUIET_S = 4.0
_UNPROBED = "readings arrive without a probe"


async def keep_probing(keeper: StoreKeeper, link: Link) -> None:
    """Runs until cancelled."""
    topics = Topics(keeper.config.vessel)
    while True:
        began, sent = time.monotonic(), set[str]()
        for kind in (READINGS, COMMANDS):
            answer = await link.publish(topics.of(MONITOR, kind), PROBE, retain=False)
            sent |= set() if answer is Answer.DENIED else {kind}
        unheard = await _unheard(keeper, sent | {READINGS}, began)
        # The embedded broker has no access list, and a watch of its own.
        if keeper.store_alert is None and not keeper.config.mqtt.embedded:
            denied = unheard & sent if link.mqtt_5 else set()
            keeper.report("broker-commands", _denied(topics, COMMANDS, denied))
            heard = READINGS not in unheard
            fault = _denied(topics, READINGS, denied) or _unproven(
                keeper, topics, probed=heard and READINGS in sent, heard=heard
            )
            keeper.report("broker-deaf", fault)
            if not heard and await _a_reading_comes(keeper, began):
                keeper.report("broker-deaf", _unproven(keeper, topics, probed=False, heard=True))
        await asyncio.sleep(began + PROBE_EVERY_S - time.monotonic())


async def _unheard(keeper: StoreKeeper, kinds: set[str], since: float) -> set[str]:
    """A probe may wait behind a backlog, so only a quiet line shows that it is lost."""
    quiet_s, heard = 0.0, dict(keeper.heard)
    while unheard := {kind for kind in kinds if heard.get(kind, 0) < since}:
        if quiet_s > _QUIET_S:
            break
        await asyncio.sleep(0.1)
        quiet_s = quiet_s + 0.1 if heard == (heard := dict(keeper.heard)) else 0.0
    return unheard


async def _a_reading_comes(keeper: StoreKeeper, since: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(since + PROBE_EVERY_S - time.monotonic()):
            while keeper.heard.get(READINGS, 0) < since:
                await keeper.changed(keeper.version)
    return keeper.heard.get(READINGS, 0) >= since


def _denied(topics: Topics, kind: str, denied: set[str]) -> Fault | None:
    if kind not in denied:
        return None
    return Fault(
        Level.WARNING if kind == READINGS else Level.CAUTION,
        f"The broker's access list keeps {kind} from crankwatch. "
        f"Allow it to read {topics.of('+', kind)}.",
        "The broker took a test message on such a topic, and did not pass it on.",
        stops_readings=kind == READINGS,
    )


def _unproven(keeper: StoreKeeper, topics: Topics, *, probed: bool, heard: bool) -> Fault | None:
    """Where the probe may not be sent, a real reading is the only proof."""
    proven = True
    with suppress(StoreUnavailableError), keeper.monitor() as monitor:
        used_before = monitor.history.last_arrival() is not None
        proven = not probed and (heard or facts.recall(monitor.db, _UNPROBED, used_before))
        facts.note(monitor.db, _UNPROBED, proven)
    if probed or proven:
        return None
    return Fault(
        Level.WARNING,
        "The broker's access list may keep readings from crankwatch. Allow it to read "
        f"{topics.of('+', READINGS)} and to write {topics.of(MONITOR, READINGS)}.",
        "No reading has come, and the test message that would show the way is open did not pass.",
        stops_readings=True,
    )
