"""Takes a typed address apart, once it is known which of its words are the street.

Countries order the parts in many ways, so no order is assumed. Each run of words is tried as the street. The house
number stands beside it, and the rest must be a flat, a postcode, a town, a region or an addressee.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib import resources
from typing import NamedTuple

from pctsp.streets.addresses.geocoder import Address
from pctsp.streets.addresses.index import Index
from pctsp.streets.addresses.numbers import HASH_UNIT, NUMBER_AFTER, NUMBER_BEFORE, POSTCODE, UNIT, number_key
from pctsp.streets.addresses.spelling import Word, fold, keys_of, plain_key, words_of
from pctsp.streets.addresses.vocabulary import COUNTRY_NAMES, STATES

_LONGEST_TEXT = 200
_MOST_WORDS = 10  # in one name
_NO_NUMBER = re.compile(r"\bs/n\b|^\W*$|^(?:n/?a|0)$")
_DISTRICT = re.compile(r"\d{1,2}|[a-z]{1,2}|eme|arr|arrondissement|bezirk")  # after a town, as in Praha 5 or Buchs SG
_POSTCODE_CELL = re.compile(r"(?=.*\d)(?!.*[^\W\d]{4})[\w .-]{3,12}")


class Span(NamedTuple):
    """A run of words with no comma in it."""

    words: tuple[Word, ...]

    @property
    def start(self) -> int:
        return self.words[0].start

    @property
    def end(self) -> int:
        return self.words[-1].end


class Area(NamedTuple):
    """A town or a region that an address names."""

    text: str
    keys: frozenset[str]
    is_town: bool
    is_region: bool


class Unknown(NamedTuple):
    """Words that are nothing that the index knows."""

    text: str
    keys: list[str]
    touches_street: bool  # so they may be a part of its name


@dataclass
class Rest:
    """What an address says beside its street."""

    number: str = ""  # as typed
    postcodes: list[str] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    unknown: list[Unknown] = field(default_factory=list)
    addressees: list[str] = field(default_factory=list)  # the lines before the street


class TypedAddress:
    def __init__(self, address: Address, index: Index) -> None:
        self.index = index
        cells = (address.street, address.house_number, address.postcode, address.town)
        self.street, number, postcode, town = (_tidied(cell) for cell in cells)
        self.typed = " ".join(cell[:_LONGEST_TEXT] for cell in cells)
        self.number = "" if _NO_NUMBER.search(number) else (UNIT.sub("", number).strip(" ,") or number)
        self.postcode = postcode if _POSTCODE_CELL.fullmatch(postcode) else ""
        self.tail = f", {'' if self.postcode else postcode}, {town}"

    def spans(self) -> Iterator[Span]:
        """Every run of words that could be the street or a place's name."""
        words = words_of(self.street)
        for first in range(len(words)):
            for last in range(first, min(first + _MOST_WORDS, len(words))):
                if "," in self.street[words[first].start : words[last].end]:
                    break
                if not all(self.street[word.start : word.end].isdigit() for word in words[first : last + 1]):
                    yield Span(tuple(words[first : last + 1]))

    def text_of(self, span: Span) -> str:
        return self.shown(self.street[span.start : span.end])

    def shown(self, folded: str) -> str:
        """The user's own spelling of a piece of the folded text, where it can be found."""
        for first in (found.start() for found in re.finditer(r"(?<!\w)\w", self.typed)):
            for last in range(first + len(folded) // 2, first + len(folded) + 1):
                if fold(self.typed[first : first + 1])[:1] != folded[:1]:
                    break
                if fold(self.typed[first:last]) == folded:
                    return self.typed[first:last]
        return folded

    def rests(self, span: Span) -> Iterator[Rest]:
        """One for each place where the house number may stand."""
        before, after = self.street[: span.start], self.street[span.end :]
        before, after = UNIT.sub(",", before), UNIT.sub(",", after.removeprefix("."))
        ahead, behind = NUMBER_BEFORE.search(before), NUMBER_AFTER.search(after)
        if self.number:  # the street's cell may repeat the number
            key = number_key(self.number)
            before = before[: ahead.start()] if ahead and number_key(ahead[1]) == key else before
            after = "," + after[behind.end() :] if behind and number_key(behind[1]) == key else after
            yield self._rest(before, after, self.number)
            return
        if ahead:
            yield self._rest(before[: ahead.start()], after, ahead[1])
        if behind:
            yield self._rest(before, "," + after[behind.end() :], behind[1])
        if not ahead and (not behind or POSTCODE.fullmatch(behind[1])):
            yield self._rest(before, after, "")

    def rest_of_name(self, span: Span) -> Rest:
        """Where the span is a place's name, which has no number."""
        return self._rest(self.street[: span.start], UNIT.sub(",", self.street[span.end :]), "")

    def whole(self) -> Rest:
        """Where no street is found."""
        return self._rest("", f", {self.street}", "")

    def _rest(self, before: str, after: str, number: str) -> Rest:
        rest = Rest(number.strip(), [self.postcode] if self.postcode else [])
        *lines, touching = HASH_UNIT.sub(",", before).split(",")
        for line in lines:
            own = Rest()
            self._take(line, own)
            if own.unknown:
                rest.addressees.append(self.shown(line.strip()))
            else:
                self._take(line, rest)
        self._take(touching, rest, touches_street=True)
        for at, line in enumerate(re.split(r"[,()]| - ", HASH_UNIT.sub(",", _NO_NUMBER.sub("", after)) + self.tail)):
            self._take(line, rest, touches_street=at == 0)
        return rest

    def _take(self, line: str, rest: Rest, *, touches_street: bool = False) -> None:
        """A line is read from its end, since a town's name before unknown words is a part of something else."""
        rest.postcodes += POSTCODE.findall(line)
        for at, part in enumerate(POSTCODE.split(line)):
            words = words_of(part)
            areas: list[Area] = []
            while words and (found := self._last_area(part, words, follows_town=bool(rest.areas))):
                areas[:0], words = found
            rest.areas += areas
            if words:
                text = self.shown(part[words[0].start : words[-1].end])
                rest.unknown.append(Unknown(text, keys_of(words), touches_street and at == 0))

    def _last_area(self, line: str, words: list[Word], *, follows_town: bool) -> tuple[list[Area], list[Word]] | None:
        """The longest name of an area at the end of the words, and the words before it."""
        for first in range(max(0, len(words) - _MOST_WORDS), len(words)):
            keys = keys_of(words[first:])
            is_town = bool(self.index.named("town name", keys))
            aliases = _regions().get(keys[-1], frozenset())
            is_region = bool(aliases or self.index.named("region", keys))
            if is_town or is_region:
                text = self.shown(line[words[first].start : words[-1].end])
                return [Area(text, aliases.union(keys), is_town, is_region)], words[:first]
        if _DISTRICT.fullmatch(words[-1].text):
            if len(words) == 1:
                return ([], []) if follows_town else None
            found = self._last_area(line, words[:-1], follows_town=follows_town)
            return found if found and any(area.is_town for area in found[0]) else None
        return None


def _tidied(cell: str) -> str:
    return re.sub(r"\s+", " ", fold(cell[:_LONGEST_TEXT])).strip()


@cache
def _regions() -> dict[str, frozenset[str]]:
    """For each name or code of a country or a state, all keys that it may stand for."""
    lines = resources.files("tzdata.zoneinfo").joinpath("iso3166.tab").read_text(encoding="utf-8").splitlines()
    countries = {line[:2].lower(): plain_key(line[3:].partition("(")[0]) for line in lines if not line.startswith("#")}
    groups = [(code, name, *COUNTRY_NAMES.get(code, ())) for code, name in countries.items()]
    regions: dict[str, frozenset[str]] = {}
    for group in (*groups, *((code, *names) for code, names in STATES.items())):
        for key in group:
            regions[key] = regions.get(key, frozenset()).union(group)
    return regions
