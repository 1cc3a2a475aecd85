"""Form profiles: the answers given once for a form, kept as TOML beside the config."""

import hashlib
import json
import re
import tomllib
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import Field, ValidationError

from crankwatch.config import Config
from crankwatch.config.table import Table
from crankwatch.errors import InputError, explain
from crankwatch.sheets.account import FormText
from crankwatch.sheets.decoding.cells import Cell, Row, is_value, means_not_read
from crankwatch.sheets.layout.columns import SIGNS
from crankwatch.sheets.vocabulary.dates import MONTHS
from crankwatch.sheets.vocabulary.engines import without_engines
from crankwatch.sheets.vocabulary.words import fold, plain, words
from crankwatch.text import decode, read_limited
from crankwatch.whole_file import write_whole

_MOST_BYTES = 2**20
_LIKE_SHARE = 0.5
_FIGURES = re.compile(rf"(?<![^\W\d])[\d.,:/-]*\d[\d.,:/-]*|\b(?:{'|'.join(MONTHS)})\b")
_PREAMBLE = """# How crankwatch reads one form. It applies to each sheet that has this fixed text.
# Copy the file to another ship's folder of forms, or delete it to be asked again.
"""


class _File(Table):
    fixed_text: list[str]
    statements: list[str] = Field(default_factory=list)
    answers: dict[str, str] = Field(default_factory=dict)


class Profile(NamedTuple):
    name: str
    form: FormText


def load_profiles(config: Config) -> list[Profile]:
    paths = (path for folder in _folders(config) for path in sorted(folder.glob("*.toml")))
    return list({path.name: _load(path) for path in paths}.values())


def write_profile(config: Config, form: FormText, name: str | None) -> Path:
    """Replaces the profile of the same form. A daemon may not be allowed beside its config."""
    same = (one.name for one in load_profiles(config) if one.form.fixed == form.fixed)
    stem = next(same, None) or "-".join(
        [*re.findall(r"\w+", name or "form")[:8], digest(form.fixed)]
    )
    lines = [
        _PREAMBLE,
        *_listed("fixed_text", form.fixed),
        *_listed("statements", form.statements),
        "\n[answers]",
        *(f"{_quoted(key)} = {_quoted(value)}" for key, value in sorted(form.answers.items())),
    ]
    first, fallback = (folder / f"{stem}.toml" for folder in _folders(config))
    for path in (fallback,) if fallback.exists() else (first, fallback):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, "\n".join([*lines, ""]).encode())
            return path
        except OSError as error:
            failure = f"{path}: cannot be written ({error.strerror})"
        except InputError as error:
            failure = str(error)
    raise InputError(f"{failure}; check forms_dir in the config")


def fixed_text(rows: Sequence[Row], names: Collection[str]) -> frozenset[str]:
    """What is printed on a form, down to its last row of figures: titles, labels and headings.

    It depends on no layout, since a profile may be what makes the layout readable. `names` are
    those of the ship and its engines, which another ship's copy of the form will not have.
    """
    counts = [sum(map(is_value, row.values())) for row in rows]
    end = max((n for n, count in enumerate(counts, 1) if count > 1), default=0)
    spelt = "|".join(re.escape(plain(name)) for name in names)
    own_names, cells = re.compile(rf"(?<!\w)(?:{spelt})(?!\w)"), []
    for index, row in enumerate(rows[:end]):
        figures = [column for column, cell in row.items() if is_value(cell)]
        if counts[index] > 1 and len(row) <= 2 * counts[index] + 1:
            cells += [cell for column, cell in row.items() if column < figures[-1]]
        elif len(row) > 2 and not figures and counts[index + 1] > 1:
            cells += row.values()
        else:
            cells.append(next(iter(row.values())))
    texts = {_printed(cell, own_names) for cell in cells if not is_value(cell)}
    return frozenset(filter(words, texts))


def find_profile(
    profiles: Iterable[Profile], fixed: frozenset[str], labels: Collection[str]
) -> Profile | None:
    """The profile of this form; or else one that is so like it that the form may have changed."""

    def likeness(profile: Profile) -> float:
        own = [key for key in profile.form.answers if key.startswith("label:")]
        is_used = any(key in labels for key in own) if own else profile.form.answers
        if profile.form.fixed != fixed and not is_used:
            return 0.0
        return len(profile.form.fixed & fixed) / (len(profile.form.fixed | fixed) or 1)

    best = max(profiles, key=likeness, default=None)
    return best if best and likeness(best) >= _LIKE_SHARE else None


def digest(texts: Iterable[str]) -> str:
    return hashlib.sha256(json.dumps(sorted(texts)).encode()).hexdigest()[:6]


def _printed(cell: Cell, own_names: re.Pattern[str]) -> str:
    """Without what is filled in beside a label in its own cell."""
    text = plain(cell.text[:200]).partition(":")[0]
    is_name = re.match(r"m[./]?[vts]\b", text) or not words(without_engines(fold(text)))
    if means_not_read(cell) or cell.folded in SIGNS or is_name:
        return ""
    return " ".join(_FIGURES.sub("#", own_names.sub("", text)).split())


def _folders(config: Config) -> tuple[Path, Path]:
    return config.forms_dir, config.data_dir / "forms"


def _load(path: Path) -> Profile:
    try:
        text = decode(read_limited(path, _MOST_BYTES))
        file = _File.model_validate(tomllib.loads("\n".join(text.splitlines())))
    except (tomllib.TOMLDecodeError, ValidationError) as error:
        cause = explain(error) if isinstance(error, ValidationError) else error
        raise InputError(
            f"the form profile {path} is damaged: {cause}; mend or delete it"
        ) from None
    answers: Mapping[str, str] = {_as_key(key): value for key, value in file.answers.items()}
    return Profile(
        path.stem, FormText(frozenset(file.fixed_text), answers, frozenset(file.statements))
    )


def _as_key(key: str) -> str:
    return key if key.startswith("cell:") else plain(key) if ":" in key else key


def _listed(key: str, texts: Iterable[str]) -> list[str]:
    return [f"{key} = [", *(f"    {_quoted(text)}," for text in sorted(texts)), "]"]


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
