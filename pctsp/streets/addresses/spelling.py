"""Keys under which two spellings of a name are equal: without case, accents, spaces, hyphens and abbreviations."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice, pairwise, product
from typing import NamedTuple

from pctsp.streets.addresses.vocabulary import (
    ABBREVIATIONS,
    COMPOUND_TYPES,
    DIRECTIONS,
    ENDINGS,
    LEGAL_FORMS,
    PARTICLES,
    STREET_TYPES,
)

_LETTERS = {
    "æ": "ae",
    "œ": "oe",
    "ł": "l",
    "đ": "d",
    "ð": "d",
    "þ": "th",
    "\u0131": "i",
    "º": "°",
    "ª": "°",
    "½": " 1/2",
}
_LETTERS |= dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-") | dict.fromkeys("\n;|", ",") | {"№": "#"}
_SPELT_OUT = str.maketrans(_LETTERS | {"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_BARE = str.maketrans(_LETTERS | {"ø": "o"})
# An ordinal's ending is dropped, and an Italian abbreviation such as P.zza is one word.
_WORD = re.compile(r"(\d+)(?:(?:st|nd|rd|th|er|ere|eme|e)\b)?|(\b[pvcl]\.(?:zz?a|le|so|go)\b|[^\W\d_]+|&)")
_TOWN_CONNECTOR = re.compile(r"[ -](?:am|an der|im|in|bei|ob der|sur|en|upon|on|aan de[n]?)[ -]")
_TOWN_SUFFIX = re.compile(rf"(?:{_TOWN_CONNECTOR.pattern}| ?\(|,).*|^City of ")
_MOST_KEYS = 96


class Word(NamedTuple):
    text: str
    start: int  # in the folded text
    end: int
    meanings: tuple[str, ...]  # the words that it may stand for, the most usual first, and itself last


def fold(text: str, *, bare: bool = False) -> str:
    """In small letters and without accents. An ü becomes ue, or with `bare`, u."""
    text = unicodedata.normalize("NFC", text).casefold().translate(_BARE if bare else _SPELT_OUT)
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) not in ("Mn", "Cf"))


def words_of(folded: str) -> list[Word]:
    found = []
    for match in _WORD.finditer(folded):
        text = match[1] or match[2].replace(".", "")
        found.append(Word(text, match.start(), match.end(), _meanings(text, folded.startswith(".", match.end()))))
    return found


@lru_cache(maxsize=65_536)
def _meanings(word: str, has_full_stop: bool) -> tuple[str, ...]:
    if word in ABBREVIATIONS:
        return (*ABBREVIATIONS[word], word)
    for ending, full in ENDINGS.items():
        if (
            word.endswith(ending)
            and len(word) > len(ending) + 1
            and (has_full_stop or len(ending) > 2 or ending == "pl")
        ):
            return (*(word.removesuffix(ending) + own for own in full), word)
    return (word,)


def joined(words: Iterable[str]) -> str:
    """Without spaces, except between two numbers. Schlossstrasse and Schlosstrasse are the same."""
    key = ""
    for word in words:
        key += " " + word if key[-1:].isdigit() and word[:1].isdigit() else word
    return key.replace("sss", "ss")


def plain_key(text: str) -> str:
    """With every abbreviation as it stands."""
    return joined(word.text for word in words_of(fold(text)))


def keys_of(words: Sequence[Word]) -> Sequence[str]:
    """One for each way to read the abbreviations, the most usual first."""
    return _keys(tuple(word.meanings for word in words))


@lru_cache(maxsize=4096)
def _keys(meanings: tuple[tuple[str, ...], ...]) -> tuple[str, ...]:
    return tuple(map(joined, islice(product(*meanings), _MOST_KEYS)))


def without_particles(words: Sequence[Word]) -> list[Word]:
    """Also without a company's legal form. In Avenue D and L Street, the letter is the name."""
    kept = [word for word, following in pairwise(words) if not _is_particle(word, following)] + list(words[-1:])
    return kept[:-1] if len(kept) > 1 and kept[-1].text in LEGAL_FORMS else kept


def _is_particle(word: Word, following: Word) -> bool:
    is_before_type = not STREET_TYPES.isdisjoint(following.meanings)
    return word.text in PARTICLES and not (is_before_type and (len(word.text) == 1 or word.start == 0))


def name_keys(name: str) -> Sequence[str]:
    return keys_of(words_of(fold(name)))


def variant_keys(name: str) -> set[str]:
    """Those of other right ways to type a name: with u for ü, without particles, or with the type at the other end."""
    keys: set[str] = set()
    for words in map(words_of, {fold(name), fold(name, bare=True)}):
        short = without_particles(words)
        keys.update(keys_of(words), keys_of(short))
        if len(short) > 1 and not short[0].text.isascii():  # Cyrillic names have both orders
            keys.update(keys_of([*short[1:], short[0]]), keys_of([short[-1], *short[:-1]]))
    return keys


@lru_cache(maxsize=65_536)
def town_keys(name: str) -> frozenset[str]:
    """With those of the usual short forms: Frankfurt for Frankfurt am Main, and Biel for Biel/Bienne."""
    names = {name, *re.split("/| - ", name), _TOWN_SUFFIX.sub("", name), _TOWN_CONNECTOR.sub(" ", name)}
    return frozenset(key for own in names for key in variant_keys(own) if key)


class NameParts(NamedTuple):
    """A street's name in parts: North, Charles and Street."""

    directions: frozenset[str]
    proper: tuple[str, ...]
    types: frozenset[str]


def parts_of(words: Sequence[Word]) -> NameParts:
    directions, proper, types = set[str](), list[str](), set[str]()
    for word in without_particles(words):
        usual = word.meanings[0]
        compound = next((ending for ending in COMPOUND_TYPES if usual.endswith(ending)), None)
        if usual in DIRECTIONS:
            directions.add(usual)
        elif kinds := STREET_TYPES.intersection(word.meanings):
            types.update(kinds)
        elif compound:
            proper.append(usual.removesuffix(compound))
            types.add(compound)
        else:
            proper.append(word.text if len(word.text) == 1 else usual)
    if not proper and directions:  # South East Avenue
        proper = [next(word.meanings[0] for word in reversed(words) if word.meanings[0] in DIRECTIONS)]
        directions.discard(proper[0])
    return NameParts(frozenset(directions), tuple(proper), frozenset(types))
