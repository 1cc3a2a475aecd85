"""Finding out whether readings can reach us. A broker may grant a topic and then pass nothing."""

import asyncio
import time
from collections.abc import Callable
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


async def keep_probing(keeper: StoreKeeper, link: Link, readings_heard: Callable[[], int]) -> None:
    """Runs until cancelled."""
    topics = Topics(keeper.config.vessel)
    while True:
        began, count = time.monotonic(), readings_heard()
        answers = {
            kind: await link.publish(topics.of(MONITOR, kind), PROBE, retain=False)
            for kind in (READINGS, COMMANDS)
        }
        unheard = await _unheard(keeper, began)
        # The embedded broker has no access list, and a watch of its own.
        judged = keeper.store_alert is None and not keeper.config.mqtt.embedded
        denied = {k for k in unheard if link.mqtt_5 and answers[k] is not Answer.DENIED}
        if judged:
            keeper.report("broker-commands", _denied(topics, COMMANDS, denied))
        for _ in range(round(PROBE_EVERY_S / 0.1)):
            heard = readings_heard() > count
            if judged:
                fault = None if heard else _denied(topics, READINGS, denied)
                if READINGS not in denied:
                    fault = _unproven(keeper, topics, probed=READINGS not in unheard, heard=heard)
                keeper.report("broker-deaf", fault)
                judged = fault is not None or (READINGS in unheard and not heard)
            await asyncio.sleep(0.1)


async def _unheard(keeper: StoreKeeper, since: float) -> set[str]:
    """A probe may wait behind a backlog, so only a quiet line shows that it is lost."""
    answered = time.monotonic()
    while unheard := {kind for kind in (READINGS, COMMANDS) if keeper.heard.get(kind, 0) < since}:
        quiet = time.monotonic() - max(answered, *keeper.heard.values(), 0) > _QUIET_S
        if quiet:
            break
        await asyncio.sleep(0.1)
    return unheard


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
