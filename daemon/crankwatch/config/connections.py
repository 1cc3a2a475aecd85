"""`[mqtt]`, `[influxdb]` and `[web]`: what the daemon talks to."""

import ipaddress
import os
from pathlib import Path
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator, model_validator

from crankwatch.config.table import ConfigPath, Positive, Table
from crankwatch.errors import InputError
from crankwatch.text import decode, read_limited

Port = Annotated[int, Field(ge=0, le=65535, strict=True)]


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _secret(key: str, file: Path | None, variable: str | None) -> str | None:
    """Read only when needed, so that commands which connect to nothing need no secrets."""
    if file is not None:
        try:
            secret = decode(read_limited(file, 2**20)).strip("\r\n")
        except InputError as error:
            raise InputError(f"{key}_file: {error}") from None
        if not secret:
            raise InputError(f"{key}_file: {file} is empty; put the secret in it")
        return secret
    if variable is not None:
        if not os.environ.get(variable):
            raise InputError(f"{key}_env: the environment variable {variable} is not set; set it")
        return os.environ[variable]
    return None


class _WithPassword(Table):
    password_file: ConfigPath | None = None
    password_env: str | None = None

    @property
    def has_password(self) -> bool:
        return self.password_file is not None or self.password_env is not None

    def password(self) -> str | None:
        return _secret("password", self.password_file, self.password_env)


class MqttSettings(_WithPassword):
    host: Annotated[str, Field(min_length=1)] = "127.0.0.1"
    port: Annotated[Port, Field(ge=1)] = 1883
    embedded: bool = False
    client_id: str | None = None
    username: str | None = None
    tls: bool = False
    ca_file: ConfigPath | None = None
    cert_file: ConfigPath | None = None
    key_file: ConfigPath | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.has_password and not self.username:
            raise ValueError("a password needs a username; add one")
        if not self.tls and (self.ca_file or self.cert_file or self.key_file):
            raise ValueError("certificates are given but TLS is off; add tls = true")
        if self.embedded and self.tls:
            raise ValueError("the embedded broker has no TLS; use Mosquitto, or remove tls")
        if self.embedded and not (is_loopback(self.host) or self.has_password):
            raise ValueError(
                f"the embedded broker would be open to anyone on {self.host}; "
                "add username and password_file"
            )
        return self


class InfluxSettings(_WithPassword):
    url: str
    database: str | None = None
    retention_policy: str | None = None
    username: str | None = None
    org: str | None = None
    bucket: str | None = None
    token: Annotated[str | None, Field(repr=False)] = None
    token_file: ConfigPath | None = None
    token_env: str | None = None
    ca_file: ConfigPath | None = None
    timeout_s: Positive = 8.0
    alert_after_s: Positive = 10.0

    def api_token(self) -> str | None:
        return _secret("token", self.token_file, self.token_env) or self.token

    @field_validator("url")
    @classmethod
    def _plain_http_url(cls, url: str) -> str:
        parts = urlsplit(url.strip())
        if parts.username is not None or parts.query:
            raise ValueError("must hold no login or query; use username and password_file")
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
            raise ValueError("should look like http://127.0.0.1:8086")
        return url.strip().rstrip("/")

    @model_validator(mode="after")
    def _one_destination(self) -> Self:
        if (self.database is None) == (self.bucket is None):
            raise ValueError("give either database (1.x), or org, bucket and a token (2.x, 3.x)")
        if self.has_password and not self.username:
            raise ValueError("a password needs a username; add one")
        return self


class WebSettings(_WithPassword):
    enabled: bool = True
    host: Annotated[str, Field(min_length=1)] = "127.0.0.1"
    port: Port = 8080

    @model_validator(mode="after")
    def _guarded(self) -> Self:
        if self.enabled and not (is_loopback(self.host) or self.has_password):
            raise ValueError(
                f"listening on {self.host} needs a password; add password_file or password_env"
            )
        return self
