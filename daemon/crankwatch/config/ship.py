"""The config file as a whole."""

import tomllib
from datetime import date, datetime, time
from os import PathLike
from pathlib import Path
from typing import Annotated, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationError,
    model_validator,
)

from crankwatch.config.connections import InfluxSettings, MqttSettings, WebSettings
from crankwatch.config.engine import Engine, SurveySettings
from crankwatch.config.firing import ServiceSettings
from crankwatch.config.gauge import GaugeSettings
from crankwatch.config.hints import toml_cure
from crankwatch.config.limit_tables import LimitSettings
from crankwatch.config.modbus import ModbusSettings
from crankwatch.config.table import ConfigPath, Label, NotNegative, Positive, Table
from crankwatch.errors import InputError, explain
from crankwatch.text import decode, read_limited
from crankwatch.times import as_utc

MONITOR = "monitor"
"""Stands in an engine's place in alerts about crankwatch itself."""


def _topic_level(name: str) -> str:
    if not 0 < len(name) <= 64 or name != name.strip():
        raise ValueError("should be 1 to 64 characters, with no space at either end")
    if not name.isprintable() or set(name) & set("/+#\\"):
        raise ValueError(f"{name!r} becomes part of MQTT topics; leave out /, +, # and \\")
    return name


def _whole_day(value: object) -> object:
    is_day = isinstance(value, date) and not isinstance(value, datetime)
    return datetime.combine(value, time.max) if isinstance(value, date) and is_day else value


def imo_digits(text: str) -> str:
    """The seven digits, without the letters that may stand before them."""
    digits = text.upper().removeprefix("IMO").strip()
    if len(digits) != 7 or not (digits.isascii() and digits.isdigit()):
        raise ValueError(f"should be the ship's 7 digits, not {text!r}")
    if sum(int(digit) * (7 - n) for n, digit in enumerate(digits[:6])) % 10 != int(digits[6]):
        raise ValueError(f"{digits} fails its check digit; copy it from the ship's certificate")
    return digits


Name = Annotated[str, AfterValidator(_topic_level)]
Time = Annotated[datetime, AfterValidator(as_utc)]


class StoreSettings(Table):
    max_size_mb: Positive = 2000.0
    low_disk_mb: NotNegative = 200.0


class Voyage(Table):
    start: Time
    end: Annotated[Time, BeforeValidator(_whole_day)] | None = None


PORTABLE_KEYS = {"vessel", "imo_number", "engines", "voyages"}
"""What a backup or a ship's file needs to be read ashore. No login or address is among these."""


class Config(Table):
    vessel: Name
    imo_number: Annotated[Label, AfterValidator(imo_digits)] | None = None
    data_dir: Annotated[ConfigPath, Field(validate_default=True)] = Path("var")
    forms_dir: Annotated[ConfigPath, Field(validate_default=True)] = Path("forms")
    mqtt: MqttSettings = MqttSettings(embedded=True)
    influxdb: InfluxSettings | None = None
    web: WebSettings = WebSettings()
    modbus: ModbusSettings | None = None
    store: StoreSettings = StoreSettings()
    voyages: dict[str, Voyage] = Field(default_factory=dict)
    engines: Annotated[dict[Name, Engine], Field(min_length=1)]

    @model_validator(mode="after")
    def _no_engine_is_the_monitor(self) -> Self:
        if MONITOR in self.engines:
            raise ValueError(f"engines.{MONITOR}: this id is kept for crankwatch; choose another")
        return self

    @model_validator(mode="after")
    def _modbus_has_room_for_the_engines(self) -> Self:
        if self.modbus:
            self.modbus.blocks_of(self.engines)
        return self

    def engine_id(self, wanted: str | None) -> str:
        """`wanted` if it is an engine, or the only engine where none is asked for."""
        known = ", ".join(self.engines)
        if wanted is None:
            if len(self.engines) > 1:
                raise InputError(
                    f"the config has several engines; add --engine with one of {known}"
                )
            return next(iter(self.engines))
        if wanted not in self.engines:
            raise InputError(f"unknown engine {wanted!r}; the config has {known}")
        return wanted


def load_config(path: str | PathLike[str]) -> Config:
    """Read a TOML config. Raises `InputError` naming the key and the cure."""
    file = Path(path)
    return parse_config(read_config_text(file), file)


def read_config_text(file: Path) -> str:
    return decode(read_limited(file, 2**20)).replace("\r\n", "\n").replace("\r", "\n")


def parse_config(text: str, file: Path) -> Config:
    """`file` need not exist: it is named in errors, and relative paths start at it."""
    context = {"folder": file.resolve().parent, "homes": _homes()}
    try:
        return Config.model_validate(tomllib.loads(text), context=context)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        cure = toml_cure(text, str(error))
        raise InputError(f"{file}: is not valid TOML: {error}; {cure}") from None
    except ValidationError as error:
        raise InputError(f"{file}: {explain(error)}") from None


def _homes() -> dict[str, list[str]]:
    """Where each key belongs, for one that was written under the wrong heading."""
    tables: dict[str, type[Table]] = {
        "at the top of the file, before any [heading]": Config,
        "under [engines.<id>]": Engine,
        "under [engines.<id>.gauge]": GaugeSettings,
        "under [engines.<id>.limits]": LimitSettings,
        "under [engines.<id>.surveys]": SurveySettings,
        "under [engines.<id>.service]": ServiceSettings,
        "under [mqtt]": MqttSettings,
        "under [web]": WebSettings,
        "under [influxdb]": InfluxSettings,
        "under [modbus]": ModbusSettings,
        "under [store]": StoreSettings,
    }
    homes: dict[str, list[str]] = {}
    for place, table in tables.items():
        # Anywhere else, a bare distance is more likely the cylinders' than the gauge's.
        for key in table.model_fields.keys() - {"distance_mm"}:
            homes.setdefault(key, []).append(place)
    return homes
