"""What would stop the daemon although the config is valid. `check` and `run` both ask here."""

import os
import socket
from pathlib import Path
from urllib.parse import urlsplit

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.runtime.broker_process import refuse_taken_port
from crankwatch.runtime.tls import tls_context


def preflight(config: Config) -> None:
    """Raises `InputError`. Connects to nothing, so a server that is away is no fault here."""
    _try_secrets(config)
    _try_hosts(config)
    _try_folder(config.data_dir)
    if config.mqtt.embedded:
        _try_names(config)
        # Any port, since the daemon may be running on its own.
        refuse_taken_port(config.mqtt, 0)


def _try_secrets(config: Config) -> None:
    mqtt, influx = config.mqtt, config.influxdb
    readers = [("mqtt", mqtt.password)]
    if config.web.enabled:
        readers.append(("web", config.web.password))
    if influx:
        readers += [("influxdb", influx.password), ("influxdb", influx.api_token)]
    for table, read in readers:
        try:
            secret = read()
        except InputError as error:
            raise InputError(f"{table}.{error}") from None
        if table == "influxdb" and secret and not secret.isprintable():
            raise InputError("influxdb: the secret has a line break in it; keep it to one line")
    if influx and ":" in (influx.username or ""):
        raise InputError("influxdb.username: HTTP allows no colon in it; choose another")
    if mqtt.tls:
        tls_context("mqtt", mqtt.ca_file, mqtt.cert_file, mqtt.key_file)
    if influx and influx.ca_file:
        tls_context("influxdb", influx.ca_file)


def _try_folder(data_dir: Path) -> None:
    """Not our rights to it, since the daemon may run as another user."""
    for path in (data_dir, *data_dir.parents):
        if os.path.isfile(path):  # noqa: PTH113  Path.is_file raises where we may not look.
            raise InputError(f"data_dir: {path} is a file; name a folder")


def _try_hosts(config: Config) -> None:
    _refuse_malformed("mqtt.host", config.mqtt.host)
    if config.influxdb:
        _refuse_malformed("influxdb.url", urlsplit(config.influxdb.url).hostname or "")
    if config.web.enabled:
        _refuse_malformed("web.host", config.web.host)
    if config.modbus:
        _refuse_malformed("modbus.host", config.modbus.host)
    if config.mqtt.embedded and config.web.enabled and config.mqtt.port == config.web.port:
        raise InputError(f"web.port: the embedded broker uses {config.web.port}; choose another")


def _refuse_malformed(key: str, host: str) -> None:
    if not _is_host(host):
        raise InputError(
            f"{key}: {host!r} is not a host name or an address; "
            'write it like "127.0.0.1" or "broker.local", with no port'
        )


def _is_host(host: str) -> bool:
    try:
        if ":" in host:
            socket.inet_pton(socket.AF_INET6, host.partition("%")[0])
        elif host.replace(".", "").isdecimal():
            socket.inet_aton(host)
        else:
            return host.encode("idna").translate(None, b".-_").isalnum()
    except (OSError, ValueError):
        return False
    return True


def _try_names(config: Config) -> None:
    names = {"vessel": [config.vessel], "engines": list(config.engines)}
    for key, name in ((key, name) for key, some in names.items() for name in some):
        if " " in name or name in ("*", ">"):
            raise InputError(
                f"{key}: the embedded broker cannot use {name!r} in a topic; write the name with "
                'letters, digits, dots and hyphens, as in "nordic-star", or use Mosquitto'
            )
