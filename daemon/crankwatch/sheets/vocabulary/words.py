"""Text in one spelling and one language, and what kind of word each is."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

_BEFORE_NORMALISING = str.maketrans(
    {"½": ".5", "º": "°", "˚": "°", "_": " ", "|": " ", "×": "*", "。": ". ", "、": ", "}
    | {"⊕": "+", "➕": "+", "⊖": "(-)", "➖": "(-)", "【": "(", "】": ")", "「": "(", "」": ")"}
    | dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\x00\x1a", "")
)
# Cyrillic and Greek letters that are typed for the Latin ones they look like.
_LOOK_ALIKES = str.maketrans("авсертхмαβετρχ", "abceptxmabetpx")
# Chinese, Japanese and Korean, in which a word may start at any character.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_IS_UNSPACED = re.compile(f"[{_UNSPACED}]")
_LETTER = rf"[^\W\d{_UNSPACED}]"
_WORD_START = re.compile(rf"[{_UNSPACED}]|(?<![^\W{_UNSPACED}])\w[^\s{_UNSPACED}]|(?<=\d)[а-я]\S")
_WORD = re.compile(r"[^\W\d]+")
_ENDINGS = ("s", "es", "d", "ed", "ing", "ly")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """One spelling for letter case, spaces, dashes and full-width forms."""
    same = unicodedata.normalize("NFKC", text.translate(_BEFORE_NORMALISING)).casefold()
    same = " ".join(same.replace("⁄", "/").replace("−", "-").split())
    # Spreadsheets keep +3 as text by writing '+3 or ="+3".
    if same.startswith('="') and same.endswith('"'):
        return same[2:-1].strip()
    return same.removeprefix("'")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """`plain`, with the known words of other languages in English."""
    text, parts, done = plain(text), [], 0
    for match, english in _translations(text):
        space = " " if _IS_UNSPACED.match(match[0]) else ""
        parts += [text[done : match.start()], space, english, space]
        done = match.end()
    if parts:
        spaced = " ".join("".join([*parts, text[done:]]).split())
        text = re.sub(r"(?<=\() | (?=[):,])", "", spaced) or text
    return text.translate(_LOOK_ALIKES)


def letters_translated(text: str) -> int:
    """How many letters beyond ASCII stand in known words. A lone one may be mere chance."""
    found = (match[0] for match, _ in _translations(text) if len(match[0]) > 1)
    return sum(not letter.isascii() for word in found for letter in word)


@lru_cache(maxsize=4096)
def words(folded: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(folded))


@lru_cache(maxsize=4096)
def kinds_of(word: str) -> frozenset[str]:
    """The tables of english.toml that list it. Empty for a word that is not understood."""
    known = _english()
    stems = (word.removesuffix(ending) for ending in _ENDINGS if word.endswith(ending))
    forms = (word, *(form for stem in stems if len(stem) > 2 for form in (stem, f"{stem}e")))
    singular = known.get(word.removesuffix("s"), frozenset()) if len(word) > 3 else frozenset()
    return singular | next((known[form] for form in forms if form in known), frozenset())


@lru_cache(maxsize=4096)
def kinds_in(folded: str) -> frozenset[str]:
    return frozenset().union(*map(kinds_of, words(folded)))


def mentions(folded: str, *kinds: str) -> bool:
    return not kinds_in(folded).isdisjoint(kinds)


def holds_only(folded: str, *kinds: str) -> bool:
    """Every word is of one of these kinds. A lone letter tells nothing either way."""
    return all(_is_letter(word) or not kinds_of(word).isdisjoint(kinds) for word in words(folded))


def unknown_words(folded: str) -> list[str]:
    return [word for word in words(folded) if not kinds_of(word) and not _is_letter(word)]


def is_foreign(folded: str) -> bool:
    """Too little of it is understood to say that it does not bear on the readings."""
    unknown = unknown_words(folded)
    return 2 * len(unknown) >= len(words(folded)) > 0 or not "".join(unknown).isascii()


def any_of(*kinds: str) -> str:
    """A pattern for the listed words of these kinds."""
    listed = (word for word, its in _english().items() if not its.isdisjoint(kinds))
    return f"(?:{'|'.join(sorted(listed, key=len, reverse=True))})"


def _translations(text: str) -> Iterator[tuple[re.Match[str], str]]:
    done = 0
    for start in _WORD_START.finditer(text):
        if start.start() >= done and start[0] in _spellings():
            pattern, english = _translator(start[0])
            if match := pattern.match(text, start.start()):
                yield match, english[match.lastindex or 0]
                done = match.end()


def _is_letter(word: str) -> bool:
    return len(word) == 1 and not _IS_UNSPACED.match(word)


def table(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / name).read_text(encoding="utf-8"))


@cache
def _english() -> dict[str, frozenset[str]]:
    kinds: dict[str, frozenset[str]] = {}
    for kind, listed in table("english.toml").items():
        for word in listed.split():
            kinds[word] = kinds.get(word, frozenset()) | {kind}
    return kinds


@cache
def _spellings() -> dict[str, dict[str, str]]:
    """By how they start, so that a word is tried against only a few."""
    by_start: dict[str, dict[str, str]] = {}
    for language in table("translations.toml").values():
        for english, listed in language.items():
            for spelling in map(plain, listed.split(",")):
                bare = re.sub(
                    r"(?<=[a-z])[\u0300-\u036f]", "", unicodedata.normalize("NFD", spelling)
                )
                for form in (spelling, unicodedata.normalize("NFC", bare)):
                    start = form[0] if _IS_UNSPACED.match(form) else form[:2]
                    by_start.setdefault(start, {})[form] = english
    return by_start


@cache
def _translator(start: str) -> tuple[re.Pattern[str], list[str]]:
    english = _spellings()[start]
    longest_first = sorted(english, key=len, reverse=True)
    forms = (re.escape(form).replace(r"\*", f"{_LETTER}*") for form in longest_first)
    end = "" if _IS_UNSPACED.match(start) else f"(?!{_LETTER})"
    pattern = "|".join(f"({form}){end}" for form in forms)
    return re.compile(pattern), ["", *(english[form] for form in longest_first)]
