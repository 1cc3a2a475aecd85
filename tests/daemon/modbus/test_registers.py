"""What the registers hold, where they are, and how requests are answered."""

import asyncio
import itertools
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest
from pydantic import ValidationError
from pymodbus.framer import FramerRTU

from crankwatch.alerts.alert import Alert, State
from crankwatch.assessment.limited_figures import figures_of
from crankwatch.assessment.result import Assessment, ThrowResult
from crankwatch.levels import Level
from crankwatch.modbus.job import serve_modbus
from crankwatch.modbus.protocol import answer_rtu, answer_tcp
from crankwatch.modbus.registers import HUNG_AFTER_S, Registers
from crankwatch.modbus.signals import UNKNOWN, signal_list
from crankwatch.pipeline.monitor import Delivery
from crankwatch.runtime.store_keeper import StoreKeeper
from tests import servers, ships
from tests.watch import START

BARE = {"throws": 24, "limits": {"warning_mm": 0.1}}
SURVEY = Assessment(
    vessel="aurora", engine="main", survey="s", time=START, model="", level=Level.NORMAL
)
# Requests and answers as they are on the wire.
READ_LEVEL = bytes.fromhex("01 03 0001 0001 d5ca")
LEVEL_IS_NORMAL = bytes.fromhex("01 03 02 0000 b844")


def signals_of(tmp_path, names=("main",), **modbus):
    engines = dict.fromkeys(names, BARE)
    config = ships.config(tmp_path, engines=engines, modbus={"port": 5020} | modbus)
    return signal_list(config, config.modbus)


def alert(key, level, state=State.ACTIVE, engine="main", **more):
    more = {"peak_level": level, "message": "", "since": START} | more
    return Alert(engine=engine, key=key, level=level, state=state, **more)


@pytest.fixture
def registers(tmp_path):
    registers = Registers(signals_of(tmp_path))
    registers.update([], {"main": None}, START, monitoring=True)
    return registers


def test_no_address_moves_wherever_an_engine_is_added(tmp_path):
    def addresses(names):
        return {(one.engine, one.name): one.address for one in signals_of(tmp_path, names)}

    before = addresses(["main", "aux2"])
    for names in itertools.permutations(["main", "aux2", "aux1"]):
        after = addresses(names)
        assert before.items() <= after.items()
        assert len(set(after.values())) == len(after)
    # As printed in signal lists that are in use.
    assert (after["main", "level"], after["aux1", "level"]) == (300, 30900)
    assert after["main", "throw_3_vertical_mm"] == 333
    assert after["main", "bearing_4_load_kn"] == 544


def test_engines_that_would_share_a_block_are_refused_until_one_is_placed(tmp_path):
    with pytest.raises(ValidationError, match="would share block 103"):
        signals_of(tmp_path, ["aux1", "me3"])
    placed = signals_of(tmp_path, ["aux1", "me3"], blocks={"me3": 2})
    assert [one.address for one in placed if one.name == "level"] == [1, 600, 30900]
    with pytest.raises(ValidationError, match="unknown engine 'aux'"):
        signals_of(tmp_path, blocks={"aux": 2})


def test_what_is_not_measured_is_unknown_and_not_normal(registers):
    assert registers.read(300, 4) == [UNKNOWN, 1 << 12, 0, UNKNOWN]
    throw = ThrowResult(throw=2, vertical_mm=-40.0, readings=2)
    newest = {"main": replace(SURVEY, throws=(throw,))}
    registers.update([], newest, START + timedelta(days=9.5), monitoring=True)
    assert registers.read(300, 4) == [0, 1 << 12, 0, 9]
    assert registers.read(331, 2) == [UNKNOWN, -32767]
    assert registers.read(362, 1) == registers.read(421, 1) == [UNKNOWN]
    assert registers.read(391, 2) == [UNKNOWN, 0]
    registers.update([], newest, START - timedelta(days=9), monitoring=True)
    assert registers.read(303, 1) == [UNKNOWN]


def test_a_throw_that_no_limit_judged_is_not_normal(registers):
    throws = (ThrowResult(throw=1, readings=5, level=Level.CAUTION),)
    alerts = [alert("not-judged", Level.CAUTION)]
    registers.update(alerts, {"main": replace(SURVEY, throws=throws)}, START, monitoring=True)
    assert registers.read(391, 1) == [1]


def test_one_cause_counts_once_and_a_seen_alarm_is_still_present(registers):
    alerts = [
        alert("unloaded-bearing-4", Level.ALARM, State.ACKNOWLEDGED),
        alert("vertical-throw-3", Level.ALARM, part_of="unloaded-bearing-4"),
        alert("gauge-stuck", Level.NORMAL, State.RETURNED, peak_level=Level.WARNING),
        alert("clock", Level.CAUTION, State.SHELVED, engine="monitor"),
    ]
    registers.update(alerts, {"main": replace(SURVEY, complete=True)}, START, monitoring=True)
    assert registers.read(1, 5) == [3, 1, 1, 2, 1]
    assert registers.read(300, 3) == [3, 0b11_1111, 1]


def test_every_limit_and_cause_has_a_bit_of_its_kind(registers):
    keys = [figure.key for figure in figures_of(2)] + ["cause-bearing-2", "cause-throw-1", "new"]
    others = []
    for key in keys:
        registers.update([alert(key, Level.WARNING)], {"main": SURVEY}, START, monitoring=True)
        others += [key] if registers.read(301, 1)[0] & 1 << 11 else []
    assert others == ["new"]


def test_a_hung_daemon_stops_the_counter_and_is_not_monitoring(tmp_path):
    clock = [0.0]
    registers = Registers(signals_of(tmp_path), lambda: clock[0])
    clock[0] = 32768 + 7
    registers.update([], {}, START, monitoring=True)
    assert registers.read(0, 4) == [7, 0, 0, 1]
    clock[0] += HUNG_AFTER_S + 1
    assert registers.read(0, 4) == [7, 0, 0, 0]


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        ("01 04 0003 0001", "01 04 02 0001"),
        ("ff 03 012c 0001", "ff 03 02 8000"),
        ("02 03 0000 0001", "02 83 0b"),
        ("01 03 0257 0002", "01 83 02"),
        ("01 03 0000 007e", "01 83 03"),
        ("01 03 00", "01 83 03"),
        ("01 16 0001 0000 0000", "01 96 01"),
        ("01 15 09 06 0001 0000 0001 0000", "01 95 01"),
        ("01 08 0004 0000", "01 88 01"),
    ],
)
def test_answers_over_tcp(registers, asked, answer):
    def framed(text):
        body = bytes.fromhex(text)
        return b"\x12\x34\x00\x00" + len(body).to_bytes(2) + body

    assert answer_tcp(framed(asked), 1, registers) == framed(answer)


@pytest.mark.parametrize(
    "before", [b"", b"\x00\xff", LEVEL_IS_NORMAL, bytes.fromhex("02 03 04 0110 00f0 0000")]
)
def test_a_request_is_found_after_noise_and_other_devices(registers, before):
    heard = before + READ_LEVEL
    answers = [answer_rtu(heard[:end], 1, registers) for end in range(len(heard) + 1)]
    assert answers == [None] * len(heard) + [LEVEL_IS_NORMAL]
    assert answer_rtu(heard, 2, registers) is None
    assert answer_rtu(heard[:-1] + b"\x00", 1, registers) is None


def test_every_function_of_any_length_is_answered_or_passed_over(registers):
    for function, length in itertools.product(range(256), (0, 1, 3, 4, 5, 12)):
        body = bytes([1, function, *[1] * length])
        over_tcp = answer_tcp(b"\0\1\0\0" + len(body).to_bytes(2) + body, 1, registers)
        over_rtu = answer_rtu(body + FramerRTU.compute_CRC(body).to_bytes(2), 1, registers)
        assert over_tcp[7] == function | 0x80
        assert over_rtu is None or over_rtu[:-2] == over_tcp[6:]


async def test_a_failed_store_is_an_alarm_and_no_recovery(tmp_path):
    port = servers.free_port()

    async def read(address):
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        with closing(writer):
            writer.write(bytes.fromhex(f"0001 0000 0006 01 03 {address:04x} 0001"))
            return int.from_bytes((await reader.readexactly(11))[-2:])

    async def reads(address, value):
        async with asyncio.timeout(servers.PATIENCE_S):
            while not servers.listening(port) or await read(address) != value:
                await asyncio.sleep(0.05)

    with closing(StoreKeeper(ships.config(tmp_path, modbus={"port": port}))) as keeper:
        keeper.open()
        keeper.connected = True
        keeper.receive([Delivery("main", ships.survey_payload({3: 0.13}))])
        job = asyncio.create_task(serve_modbus(keeper))
        await reads(1, 2)
        keeper.fail(sqlite3.OperationalError("database or disk is full"))
        await reads(1, 3)
        assert [await read(address) for address in (3, 300, 333)] == [0, 2, 130]
        job.cancel()
        await asyncio.wait([job])
