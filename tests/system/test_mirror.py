"""InfluxDB and VictoriaMetrics hold what the store holds, whatever was done to it."""

import asyncio
import json
import random
import shutil
from contextlib import asynccontextmanager, closing
from datetime import timedelta

import pytest
import trustme

from crankwatch.pipeline.delivery import Delivery, Fate
from crankwatch.pipeline.monitor import open_monitor
from crankwatch.runtime import store_keeper
from crankwatch.runtime.database import mirror, trends
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.store import outbox
from crankwatch.store.database import back_up, store_path
from crankwatch.store.history import open_history
from crankwatch.times import iso, parse_time, to_micros, utc_now
from tests import servers, ships
from tests.deploy import grafana

BAD, SOUND = [0, 0, 0.3, 0, 0, 0], [0.01] * 6
FIELDS = {
    "deflection": ("throw", "throws", ("vertical_mm", "vertical_change_mm")),
    "bearing": ("bearing", "bearings", ("vertical_offset_mm", "seat_offset_mm", "wear_mm")),
}
SEVERITY = {"normal": 0, "caution": 1, "warning": 2, "alarm": 3}


def day(n):
    return f"2026-03-{n:02}T08:00:00Z"


@pytest.fixture(scope="module")
def real_influxdb(tmp_path_factory):
    with servers.InfluxDb(tmp_path_factory.mktemp("influxdb")) as server:
        server.query("CREATE DATABASE crankwatch")
        yield server


@pytest.fixture(scope="module")
def real_victoria(tmp_path_factory):
    with servers.VictoriaMetrics(tmp_path_factory.mktemp("victoria")) as server:
        yield server


class Ship:
    """A store, and the part of the daemon that mirrors it."""

    def __init__(self, folder, server, vessel):
        self.server, self.vessel = server, vessel
        self.on_influxdb = isinstance(server, servers.InfluxDb)
        where = {"database": "crankwatch"} if self.on_influxdb else {"org": "o", "bucket": "b"}
        self.config = ships.config(folder, vessel=vessel, influxdb={"url": server.url} | where)
        self.tag = vessel.replace(",", r"\,").replace(" ", r"\ ")
        self.keeper = None

    @asynccontextmanager
    async def running(self):
        with closing(StoreKeeper(self.config)) as self.keeper:
            self.keeper.open()
            sender = asyncio.create_task(trends.send_trends(self.keeper, self.config.influxdb))
            try:
                yield
            finally:
                sender.cancel()
                await asyncio.wait([sender])
            assert sender.cancelled(), sender.exception()

    def read(self, verticals, **fields):
        self._take(Delivery("main", ships.survey_payload(verticals, **fields)))

    def ask(self, action, **fields):
        body = json.dumps({"action": action, "by": "chief"} | fields).encode()
        self._take(Delivery("main", body, "commands"))

    def _take(self, delivery):
        (outcome,) = self.keeper.receive([delivery])
        assert outcome.fate is not Fate.REJECTED, outcome.reason

    def samples(self, measurement, field, tag=None):
        """Every (time in ms, tag, value), so that a second value at one time shows."""
        if self.on_influxdb:
            vessel = self.vessel.replace("'", "\\'")
            query = f"SELECT \"{field}\" FROM {measurement} WHERE vessel = '{vessel}' GROUP BY *"
            rows = self.server.query(query)
            return {(milliseconds(r["time"]), r.get(tag), round(r[field], 6)) for r in rows}
        found = self.server.series(f"{measurement}_{field}{{vessel={json.dumps(self.vessel)}}}")
        return {
            (ms, series["metric"].get(tag), round(value, 6))
            for series in found
            for ms, value in zip(series["timestamps"], series["values"], strict=True)
        }

    def outside(self):
        shown = {"severity": self.samples("survey", "severity")}
        for measurement, (tag, _, fields) in FIELDS.items():
            shown |= {field: self.samples(measurement, field, tag) for field in fields}
        last = {
            key: (level, at) for at, key, level in sorted(self.samples("alert", "severity", "key"))
        }
        is_open = {(key, at) for at, key, value in self.samples("alert", "open", "key") if value}
        return shown, {key: level for key, (level, at) in last.items() if (key, at) in is_open}

    def inside(self):
        with open_history(self.config) as history:
            surveys = [json.loads(text) for text in history.assessment_texts()]
            alerts = {alert.key: alert.level.rank for alert in history.alerts()}
        if not self.on_influxdb:
            # It drops what is dated days ahead.
            surveys = [one for one in surveys if one["time"] < iso(utc_now() + timedelta(days=1))]
        held = {
            "severity": {(milliseconds(s["time"]), None, SEVERITY[s["level"]]) for s in surveys}
        }
        for tag, parts, fields in FIELDS.values():
            for field in fields:
                held[field] = {
                    (milliseconds(survey["time"]), str(part[tag]), round(part[field], 6))
                    for survey in surveys
                    for part in survey[parts]
                    if field in part
                }
        return held, alerts

    async def drained(self):
        async with asyncio.timeout(servers.PATIENCE_S):
            while True:
                await asyncio.sleep(0.1)
                with open_history(self.config) as history:
                    if not history.waiting()["influxdb"]:
                        return

    async def agrees(self):
        for _ in range(30):
            await self.drained()
            outside = await asyncio.to_thread(self.outside)
            if outside == self.inside():
                break
        assert outside == self.inside()
        if self.on_influxdb:
            self._dashboard_agrees()

    def _dashboard_agrees(self):
        with open_history(self.config) as history:
            newest, alerts = history.newest("main"), history.alerts()
        shown = grafana.shown(self.server, "Open alerts", self.vessel)
        assert {(row["key"], row["level"], row["state"]) for row in shown} == {
            (alert.key, alert.level, alert.state) for alert in alerts if not alert.part_of
        }
        shown = grafana.shown(self.server, "Last survey of each engine", self.vessel)
        last = [row["survey"] for row in shown if row["vessel"] == self.vessel]
        assert last == ([newest.survey] if newest else [])


def milliseconds(time):
    return to_micros(parse_time(time)) // 1000


@pytest.fixture(params=["real_influxdb", "real_victoria"])
def ship(request, tmp_path, monkeypatch):
    monkeypatch.setattr(trends, "_IDLE_S", 0.02)
    vessel = f"m.v. l'été, {tmp_path.name}"
    return Ship(tmp_path, request.getfixturevalue(request.param), vessel)


async def test_growing_correcting_unreferencing_moving_and_withdrawing(ship):
    async with ship.running():
        ship.read(SOUND, survey="a", time=day(1), reference=True)
        ship.read({1: 0.01}, survey="b", time=day(5))
        await ship.agrees()
        ship.read(BAD, survey="b", time=day(5))
        await ship.agrees()
        assert ship.inside()[0]["vertical_change_mm"]
        ship.ask("unreference", survey="a")
        await ship.agrees()
        assert not ship.inside()[0]["vertical_change_mm"]
        ship.read({2: 0.02}, survey="b", time=day(4))
        await ship.agrees()
        ship.ask("withdraw", survey="b")
        await ship.agrees()
        assert len(ship.outside()[0]["severity"]) == 1


async def test_a_restored_backup_takes_later_points_out_and_spares_an_older_stores(ship, tmp_path):
    older = f"survey,engine=main,vessel={ship.tag} draught_aft_m=9.5 1600000000000000000".encode()
    assert servers.fetch(f"{ship.server.url}/write?db=crankwatch", older)[0] == 204
    path = store_path(ship.config.data_dir)
    async with ship.running():
        ship.read(SOUND, survey="a", time=day(10))
        await ship.agrees()
        back_up(path, tmp_path / "backup")
        ship.read(SOUND, survey="imported late", time=day(1))
        ship.read(BAD, survey="b", time=day(20))
        await ship.agrees()
    shutil.copy(tmp_path / "backup", path)
    async with ship.running():
        await ship.agrees()
    assert ship.samples("survey", "draught_aft_m") == {(1600000000000, None, 9.5)}


@pytest.mark.parametrize("year", [2019, 2036])
async def test_alerts_that_changed_under_a_wrong_clock(ship, monkeypatch, year):
    async with ship.running():
        ship.read(BAD, survey="a", time=day(1))
        await ship.agrees()
        with monkeypatch.context() as patch:
            for module in (store_keeper, mirror):
                patch.setattr(module, "utc_now", lambda: utc_now().replace(year=year))
            ship.read([0, 0, 0, 0, 0.3, 0], survey="a", time=day(1))
            await ship.drained()
        await ship.agrees()
        ship.read([0.15, 0, 0, 0, 0, 0], survey="a", time=day(1))
        await ship.agrees()
    times = [ms for ms, _, _ in ship.samples("alert", "severity", "key")]
    assert max(abs(to_micros(utc_now()) // 1000 - ms) for ms in times) < 600_000


async def test_a_survey_dated_2062_is_not_the_last_on_the_dashboard(ship):
    async with ship.running():
        ship.read(SOUND, survey="slip", time="2062-03-01T08:00:00Z")
        await ship.agrees()
        ship.read(BAD, survey="today", time=iso(utc_now()))
        await ship.agrees()


async def test_a_store_from_before_the_mirror_is_put_right_and_spares_an_older_stores(ship):
    tags = f"engine=main,vessel={ship.tag}"
    with open_monitor(ship.config) as monitor:
        payload = ships.survey_payload(SOUND, time=day(1))
        monitor.receive([Delivery("main", payload)], utc_now())
        monitor.db.execute("DELETE FROM trend_outbox")
    left = (
        f"deflection,{tags},throw=1 vertical_change_mm=0.5 {milliseconds(day(1))}000000\n"
        f"survey,{tags} severity=3 {to_micros(utc_now())}000\n"
        f"survey,{tags} draught_aft_m=9.5 {milliseconds(day(2))}000000"
    )
    assert servers.fetch(f"{ship.server.url}/write?db=crankwatch", left.encode())[0] == 204
    async with ship.running():
        await ship.agrees()
    assert ship.samples("survey", "draught_aft_m") == {(milliseconds(day(2)), None, 9.5)}


async def test_plain_http_to_an_https_influxdb_loses_no_point(tmp_path, keep):
    pem = tmp_path / "server.pem"
    authority = trustme.CA()
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    settings = f'https-enabled = true\nhttps-certificate = "{pem}"'
    ship = Ship(tmp_path, keep(servers.InfluxDb(tmp_path / "influxdb", settings)), "aurora")
    ship.config = ship.config.model_copy(
        update={"influxdb": ship.config.influxdb.model_copy(update={"alert_after_s": 0.1})}
    )
    async with ship.running():
        ship.read(SOUND, time=day(1))
        with open_history(ship.config) as history:
            await servers.until(lambda: history.alert("monitor", "influxdb"))
            assert [alert.key for alert in history.alerts("monitor")] == ["influxdb"]
            assert "https" in history.alert("monitor", "influxdb").message
            assert (history.waiting()["influxdb"] > 0, list(history.rejections())) == (True, [])


async def test_two_surveys_with_one_time_both_show(ship):
    async with ship.running():
        ship.read(BAD, survey="before", time=day(1))
        ship.read(SOUND, survey="after", time=day(1))
        await ship.drained()
        assert {level for _, _, level in ship.samples("survey", "severity")} == {0, 3}
        ship.ask("withdraw", survey="after")
        await ship.agrees()


async def test_bearing_measurements_are_written_with_or_without_readings(ship):
    async with ship.running():
        ship.read(SOUND, time=day(1), bearings=[{"bearing": 4, "top_clearance_mm": 0.4}])
        ship.read([], time=day(2), bearings=[{"bearing": 7, "jack_load_kn": 120}])
        await ship.agrees()
    assert ship.samples("bearing", "top_clearance_mm", "bearing") == {
        (milliseconds(day(1)), "4", 0.4)
    }
    assert ship.samples("bearing", "jack_load_kn", "bearing") == {(milliseconds(day(2)), "7", 120)}


async def test_a_random_life_with_restarts(ship):
    chance, names = random.Random(4), set()
    for _ in range(4):
        async with ship.running():
            for _ in range(10):
                n = chance.randrange(1, 6)
                if n in names and chance.random() < 0.5:
                    action = chance.choice(["withdraw", "reference", "unreference"])
                    ship.ask(action, survey=f"s{n}")
                    names -= {n} if action == "withdraw" else set()
                else:
                    throws = chance.sample(range(1, 7), chance.choice([1, 6]))
                    verticals = {throw: chance.uniform(-0.3, 0.3) for throw in throws}
                    ship.read(verticals, survey=f"s{n}", time=day(n))
                    names.add(n)
                await asyncio.sleep(chance.uniform(0, 0.1))
    async with ship.running():
        await ship.agrees()
        with ship.keeper.transaction() as transaction:
            outbox.queue_everything(transaction.db)
        ship.keeper.announce()
        await asyncio.sleep(0.2)
        await ship.agrees()
