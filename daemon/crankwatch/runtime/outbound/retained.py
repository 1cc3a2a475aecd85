"""Making the broker's retained topics agree with the store, after the two were apart."""

import asyncio
from contextlib import suppress
from dataclasses import replace
from functools import partial

from crankwatch.alerts.alert import Alert, State
from crankwatch.config import MONITOR
from crankwatch.levels import Level
from crankwatch.pipeline.transaction import Transaction
from crankwatch.runtime import facts
from crankwatch.runtime.mqtt import Incoming, Link
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError, when_unlocked
from crankwatch.store import outbox
from crankwatch.topics import Topics

_NAMES = "names of the vessel"
_LISTEN_S = 1.0
_NOT_IN_STORE = (
    "Ended, because the store does not hold this alert. A backup may have been restored."
)


async def restate(keeper: StoreKeeper) -> None:
    """The broker may have lost what it retained."""

    def queue() -> None:
        topics = Topics(keeper.config.vessel)
        with keeper.transaction() as transaction:
            history, publish = transaction.history, partial(outbox.publish, transaction.db)
            for engine in keeper.config.engines:
                for running in (False, True):
                    if assessment := history.newest(engine, running=running):
                        topic = topics.assessment(engine, running=running)
                        publish(topic, assessment.to_json(), supersedes=True)
            for alert in history.alerts():
                publish(topics.alert(alert.engine, alert.key), alert.to_json(), supersedes=True)
        keeper.announce()

    with suppress(StoreUnavailableError):
        await when_unlocked(queue)


async def end_strays(keeper: StoreKeeper, link: Link) -> None:
    """The broker may retain what the store no longer holds, and nobody could end that."""
    with suppress(StoreUnavailableError):
        names = await when_unlocked(partial(_names_used, keeper))
        wanted = [topic for name in names for topic in Topics(name).results]
        for topic in wanted:
            await link.subscribe(topic, qos=0)
        await asyncio.sleep(_LISTEN_S)
        await link.unsubscribe(wanted)
        shown = [link.retained_results.get_nowait() for _ in range(link.retained_results.qsize())]
        await when_unlocked(partial(_correct, keeper, shown))


def _names_used(keeper: StoreKeeper) -> list[str]:
    """Of the vessel, with any former one under which results may still be retained."""
    with keeper.transaction() as transaction:
        names = sorted({keeper.config.vessel, *facts.recall(transaction.db, _NAMES, [])})
        facts.note(transaction.db, _NAMES, names)
    return names


def _correct(keeper: StoreKeeper, shown: list[Incoming]) -> None:
    with keeper.transaction() as transaction:
        for message in shown:
            _, vessel, engine, leaf, *key = message.topic.split("/")
            ours = vessel == keeper.config.vessel
            if ours and key:
                _correct_alert(transaction, message, recall=keeper.damaged)
            elif not (
                ours
                and engine in keeper.config.engines
                and transaction.history.newest(engine, running=leaf == "running")
            ):
                # An empty message takes a retained one off the broker.
                outbox.publish(transaction.db, message.topic, "", supersedes=True)
        facts.note(transaction.db, _NAMES, [keeper.config.vessel])
    keeper.damaged = False
    keeper.announce()


def _correct_alert(transaction: Transaction, message: Incoming, *, recall: bool) -> None:
    try:
        shown = Alert.from_json(message.payload)
    except ValueError:
        return
    if shown.state is State.CLEARED or message.topic != Topics(transaction.config.vessel).alert(
        shown.engine, shown.key
    ):
        return
    held = transaction.history.alert(shown.engine, shown.key)
    if held and held.state is State.CLEARED:
        outbox.publish(transaction.db, message.topic, held.to_json(), supersedes=True)
    elif held is None and recall and shown.engine in (*transaction.config.engines, MONITOR):
        # After damage the broker's copy may be the only trace of a real alarm.
        transaction.record(shown, "recalled")
    elif held is None:
        ended = replace(shown, level=Level.NORMAL, state=State.CLEARED, detail=_NOT_IN_STORE)
        transaction.record(ended, "cleared", note=_NOT_IN_STORE)
