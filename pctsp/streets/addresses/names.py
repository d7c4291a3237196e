"""Finds the streets and the named places that a run of words may mean: exactly, shortened, or misspelt."""

import re
from collections.abc import Iterator, Sequence

from rapidfuzz import process
from rapidfuzz.distance import OSA

import pctsp.streets.addresses.fit as fit
from pctsp.streets.addresses.fit import Fit, doubt, typing_errors
from pctsp.streets.addresses.index import Index
from pctsp.streets.addresses.spelling import NameParts, Word, fold, keys_of, parts_of, without_particles, words_of

_MOST_READINGS = 3  # of the abbreviations in a name that may be misspelt
_MOST_SIMILAR = 12
_MOST_PARTIAL = 200


def exact_names(index: Index, kind: str, words: Sequence[Word]) -> dict[int, Fit]:
    if found := index.named(kind, keys_of(words)):
        return {id: Fit(fit.VARIANT if is_variant else 0) for id, is_variant in found.items()}
    short = without_particles(words)
    return dict.fromkeys(index.named(kind, keys_of(short)), Fit(fit.VARIANT)) if len(short) < len(words) else {}


def similar_names(index: Index, kind: str, words: Sequence[Word]) -> dict[int, float]:
    """The penalty of each name that is nearly these words."""
    found = list(_misspelt(index, kind, words))
    if kind == "street":
        found += _shortened_streets(index, words)
    elif kind == "place":
        found += [(id, fit.NEAR_MISS) for id in places_with_words(index, words)]
    return dict(sorted(found, key=lambda pair: -pair[1]))


def taken_for(typed: str, name: str, penalty: float) -> Fit:
    return doubt(penalty, f"{typed!r} was taken to mean {name}.")


def places_with_words(index: Index, words: Sequence[Word], *, as_beginnings: bool = False) -> list[int]:
    """Those whose name has all of these words."""
    found = [
        index.beginning_with("place word", word.text)
        if as_beginnings
        else set(index.named("place word", word.meanings))
        for word in without_particles(words)
    ]
    return sorted(set.intersection(*found))[:_MOST_PARTIAL] if found else []


def _misspelt(index: Index, kind: str, words: Sequence[Word]) -> Iterator[tuple[int, float]]:
    """Fifth Avenue is no misspelling of Sixth Avenue, so the digits must agree."""
    keys = keys_of(words)
    for key in dict.fromkeys([*keys[:_MOST_READINGS], keys[-1]]):
        if most := typing_errors(key):
            near = process.extract(key, index.keys(kind), scorer=OSA.distance, score_cutoff=most, limit=_MOST_SIMILAR)
            for other, errors, _ in near:
                if errors and re.findall(r"\d+", key) == re.findall(r"\d+", other):
                    yield from (
                        (id, fit.NEAR_MISS if errors == 1 else fit.FAR_MISS) for id in index.named(kind, [other])
                    )


def _shortened_streets(index: Index, words: Sequence[Word]) -> Iterator[tuple[int, float]]:
    """Those that differ in their direction, their type or a first name."""
    typed = parts_of(words)
    for id in index.named("street word", [typed.proper[-1], "".join(typed.proper)]) if typed.proper else ():
        name = index.name(id)
        spellings = (parts_of(words_of(text)) for text in (fold(name), fold(name, bare=True)))
        if penalties := [penalty for own in spellings if (penalty := _difference(typed, own)) is not None]:
            yield id, min(penalties)


def _difference(typed: NameParts, own: NameParts) -> float | None:
    has_type = not typed.types or bool(typed.types & own.types)
    contradictions = (not has_type) + (not typed.directions <= own.directions)
    if "".join(typed.proper) == "".join(own.proper):
        # What is typed beyond the name, or against it, weighs more than any typing error.
        return fit.SHORTENED + contradictions * (fit.NEAR_MISS - fit.SHORTENED + fit.UNCHECKED)
    if not contradictions and typed.types and _is_within(typed.proper, own.proper):
        return fit.NEAR_MISS - fit.UNCHECKED
    if not contradictions and typed.types and len(typed.proper) <= 3 and _is_within(own.proper, typed.proper):
        return fit.LONGER_NAME
    return None


def _is_within(short: Sequence[str], long: Sequence[str]) -> bool:
    """Whether the words occur in this order. Any but the last may be cut short, as a first name often is."""
    remaining = iter(long[:-1])
    return short[-1:] == long[-1:] and all(any(other.startswith(word) for other in remaining) for word in short[:-1])
