"""A config as commented TOML. Keys that were not given stand as comments, with no example value."""

import copy
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from crankwatch.config.questions import ABOUT_AN_ENGINE, LIMITS_WHEN, SHIP, Answers, Question

Tables = dict[str, Any]

_COMMENT_COLUMN = 32
_HEAD = """\
# crankwatch's config for one ship. Lengths are in millimetres, and limits too.
# To set a key that starts with #, remove the # and give the value. After any change:
#     crankwatch check --config {name}
"""
_SERVERS = """
[mqtt]
embedded = true                 # crankwatch runs its own broker, for this computer only
port = {mqtt_port}

[web]
port = {web_port:<25}# the page is at http://127.0.0.1:{web_port}
"""
_COMMENTS = {question.key: question.comment for question in (*SHIP, *ABOUT_AN_ENGINE)} | {
    "limits.only_stated": "true: no rule of thumb applies beside the limits written here",
    "data_dir": "holds the record; a relative path starts at this file",
}
_TIERS = re.compile(r"\.(hot|cold|new_alignment|throws\.\d+)")
_MORE_LIMITS = """\
# Each alarm has a warning, such as neighbour_warning_mm. Left out, that lies at half the alarm.
# docs/configuration.md has the keys for closure, for the change since the last survey, for one
# throw or one pair of throws, and for a new alignment.
"""


def ship_text(answers: Answers, name: str, *, mqtt_port: int, web_port: int) -> str:
    """All but the engines, for a file called `name`."""
    stem = name.removesuffix(".toml")
    # Two ships' configs in one folder must not share a record.
    keys = answers | {"data_dir": "var" if stem == "ship" else f"var-{stem}"}
    head = _HEAD.format(name="".join(filter(str.isprintable, name)))
    servers = _SERVERS.format(mqtt_port=mqtt_port, web_port=web_port)
    return head + "".join(_lines(keys, "", SHIP)) + servers


def engine_text(engine_id: str, tables: Tables) -> str:
    whole: Tables = {"gauge": {}, "limits": {}} | tables
    return "".join(_sections(f"engines.{_key(engine_id)}", "", whole, tables))


def engine_tables(answers: Answers, sister: Tables | None = None) -> Tables:
    """The answers as an engine's tables, over a sister's. Limits replace all of the sister's."""
    tables = copy.deepcopy(sister or {})
    tables.pop("serial", None)
    tables.get("gauge", {}).pop("serial", None)
    given: Tables = {}
    for key, value in answers.items():
        *path, last = key.split(".")
        table = given
        for name in path:
            table = table.setdefault(name, {})
        table[last] = value
    when, limits = given.pop(LIMITS_WHEN.key, "always"), given.pop("limits", {})
    tables |= given | {"gauge": tables.get("gauge", {}) | given.get("gauge", {})}
    if limits:
        for table in limits, *limits.get("throws", {}).values():
            _warn_only_at_the_limit(table)
        tables["limits"] = {"only_stated": True} | (limits if when == "always" else {when: limits})
    elif sister is None:
        tables["limits"] = {"only_stated": False}
    return tables


def _warn_only_at_the_limit(table: Tables) -> None:
    """A lone alarm would bring a warning at half of it, well inside what the maker allows."""
    for key in [key for key in table if "alarm_" in key]:
        warning = key.replace("alarm_", "warning_")
        table[warning] = table.pop(warning, table[key])
        table[key] = table.pop(key)


def _sections(heading: str, path: str, table: Tables, engine: Tables) -> Iterator[str]:
    keys = {key: value for key, value in table.items() if not isinstance(value, dict)}
    tiers = [name for name in ("hot", "cold") if name in engine.get("limits", {})]
    # Blank limits stand beside the written ones, so that filling one in keeps it in their case.
    blanks = path if path != "limits." or not tiers else None
    blanks = "limits." if tiers and path == f"limits.{tiers[0]}." else blanks
    offered = [
        question
        for question in ABOUT_AN_ENGINE
        if question.comment and question.key.removesuffix(question.key.split(".")[-1]) == blanks
    ]
    if keys or offered or not table:
        yield f"\n[{heading}]\n"
        yield from _lines(keys, path, offered)
    if blanks == "limits.":
        yield _MORE_LIMITS
    for key, value in table.items():
        if key not in keys:
            yield from _sections(f"{heading}.{_key(key)}", f"{path}{key}.", value, engine)


def _lines(keys: Tables, path: str, offered: Sequence[Question]) -> Iterator[str]:
    def line(text: str, key: str) -> str:
        comment = _COMMENTS.get(_TIERS.sub("", path) + key)
        return f"{text:<{_COMMENT_COLUMN - 1}} # {comment}\n" if comment else f"{text}\n"

    for key, value in keys.items():
        yield line(f"{_key(key)} = {_value(value)}", key)
    for question in offered:
        if (key := question.key.split(".")[-1]) not in keys:
            yield line(f"# {key} =", key)


def _key(key: str) -> str:
    return key if re.fullmatch(r"[\w-]+", key, re.ASCII) else _value(key)


def _value(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    # JSON's strings, numbers and truth values are TOML's too.
    return json.dumps(value, ensure_ascii=False)
