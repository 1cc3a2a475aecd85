"""No Windows is at hand, so the daemon is held to the limits that its event loops have."""

import asyncio
import os
import selectors
import signal
import stat

import aiomqtt

from crankwatch.commands.run import whole_daemon
from crankwatch.runtime.daemon import run_loop, stop_signal
from tests import servers, ships
from tests.servers import until

BAD = ships.survey_payload({3: 0.3})


class WindowsLikeLoop(asyncio.SelectorEventLoop):
    """With the limits of the selector loop on Windows."""

    def _refuse(self, *_, **__):
        raise NotImplementedError

    add_signal_handler = subprocess_exec = subprocess_shell = _refuse
    connect_read_pipe = connect_write_pipe = create_unix_connection = create_unix_server = _refuse

    def add_reader(self, descriptor, *arguments):
        assert stat.S_ISSOCK(os.fstat(descriptor).st_mode)
        super().add_reader(descriptor, *arguments)


class ProactorLikePolicy(asyncio.DefaultEventLoopPolicy):
    def new_event_loop(self):
        raise AssertionError("the default loop of Windows cannot run aiomqtt")


def test_the_whole_daemon_runs_within_the_limits_of_windows(tmp_path, monkeypatch, influxdb):
    monkeypatch.setattr(asyncio, "SelectorEventLoop", WindowsLikeLoop)
    monkeypatch.setattr(asyncio.events, "_event_loop_policy", ProactorLikePolicy())
    monkeypatch.setattr(selectors, "DefaultSelector", selectors.SelectSelector)
    monkeypatch.setattr(signal, "signal", lambda number, handler: handlers.append(handler))
    handlers, port = [], servers.free_port()
    config = ships.config(
        tmp_path,
        mqtt={"embedded": True, "port": port},
        web={"port": 0},
        modbus={"port": servers.free_port()},
        influxdb={"url": influxdb.url, "database": "crankwatch"},
    )

    async def life():
        stop, page = stop_signal(), asyncio.Future()
        async with whole_daemon(config, page.set_result) as keeper:
            await until(lambda: keeper.connected)
            async with aiomqtt.Client("127.0.0.1", port) as gauge:
                await gauge.publish("crankwatch/aurora/main/readings", BAD, qos=1)
            await until(lambda: influxdb.query("SELECT * FROM deflection"))
            assert (await asyncio.to_thread(servers.fetch, f"{await page}healthz"))[0] == 200
            handlers[-1]()
            await stop.wait()

    run_loop(life())
    assert not servers.listening(port)
