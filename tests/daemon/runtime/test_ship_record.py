"""Ashore: a record with gaps, from a restored ship, or that is no record at all."""

from contextlib import closing
from functools import partial

import pytest

from crankwatch.errors import InputError
from crankwatch.pipeline.delivery import Delivery
from crankwatch.runtime.inbound import ship_record
from crankwatch.runtime.inbound.ship_record import ShipRecord
from crankwatch.runtime.record_format import Entry, Stretch
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.times import parse_time
from tests import ships


@pytest.fixture
def keeper(tmp_path):
    with closing(StoreKeeper(ships.config(tmp_path))) as keeper:
        keeper.open()
        yield keeper


def stretch(after, day, engine="main"):
    payload = ships.survey_payload({3: 0.01}).decode()
    entry = Entry(
        after + 1, parse_time(f"2026-03-{day:02}T08:00Z"), engine, "readings", payload, False
    )
    return (
        Stretch.model_construct(after=after, up_to=after + 1, entries=[entry])
        .model_dump_json()
        .encode()
    )


def take(keeper, payload, record=None):
    """The repeats in it, the surveys now held, and whether a gap is told of."""
    with keeper.transaction() as transaction:
        take_in = partial(keeper.take_in, transaction)
        repeats = (record or ShipRecord()).take(transaction, payload, take_in)
        gap = transaction.history.alert("monitor", "record-gap")
        return repeats, transaction.history.count("main"), bool(gap and gap.level != "normal")


def test_a_gap_is_told_of_until_the_record_is_sent_again(keeper):
    assert take(keeper, stretch(0, day=1)) == (0, 1, False)
    assert take(keeper, stretch(2, day=3)) == (0, 2, True)
    assert take(keeper, stretch(0, day=1)) == (1, 2, False)
    assert take(keeper, stretch(1, day=2)) == (0, 3, False)


def test_an_id_that_a_restored_ship_uses_again_is_news(keeper):
    take(keeper, stretch(0, day=1))
    assert take(keeper, stretch(0, day=9)) == (0, 2, False)


def test_what_was_refused_can_be_sent_again(keeper):
    take(keeper, stretch(0, day=1, engine="not yet in the config"))
    assert take(keeper, stretch(0, day=1)) == (0, 1, False)


@pytest.mark.parametrize(
    "payload",
    [
        b"",
        b"[]",
        b'{"after": 0, "up_to": 1, "entries": [[1]]}',
        b'{"after": 0, "up_to": 1e99, "entries": []}',
        stretch(0, day=1, engine="a/#"),
        stretch(0, day=1).replace(b"2026", b"9999"),
        stretch(0, day=1).replace(b'"readings",', b'"other",'),
    ],
)
def test_anything_else_is_refused_and_starts_no_following(keeper, payload):
    with pytest.raises(InputError, match="record"):
        take(keeper, payload)
    with keeper.monitor() as monitor:
        assert not ShipRecord.is_followed(monitor.db)


def test_readings_whose_record_never_comes_are_told_of(keeper, monkeypatch):
    monkeypatch.setattr(ship_record, "PATIENCE_S", -1)
    record = ShipRecord()
    record.expect(Delivery("main", b"{}", replay=True))
    assert record.fault() is None
    record.expect(Delivery("main", b"{}"))
    assert record.fault().stops_readings
    take(keeper, stretch(0, day=1), record)
    assert record.fault() is None
