"""Takes a typed address apart, once it is known which of its words are the street.

Countries order the parts in many ways, so no order is assumed. Each run of words is tried as the street. The house
number stands beside it, and the rest must be a flat, a postcode, a town, a region or an addressee.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources
from typing import NamedTuple

from pctsp.streets.addresses.geocoder import Address
from pctsp.streets.addresses.index import Index
from pctsp.streets.addresses.numbers import HASH_UNIT, NUMBER_AFTER, NUMBER_BEFORE, POSTCODE, UNIT, number_key
from pctsp.streets.addresses.spelling import Word, fold, keys_of, plain_key, words_of
from pctsp.streets.addresses.vocabulary import COUNTRY_NAMES, STATE_KEYS, STATES

_LONGEST_TEXT = 200
_MOST_WORDS = 10  # in one name
_MOST_WORDS_OF_AREA = 6
_MOST_WORDS_OF_NUMBER = 4
_SEARCHED_WORDS = 20  # the street begins among so many
_LONGEST_CODE = 3
_BEFORE_TOWN = ("\u0433", "город")  # Russian for a town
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
    is_state: bool


class Unknown(NamedTuple):
    """Words that are nothing that the index knows."""

    text: str
    keys: Sequence[str]
    touches_street: bool  # so they may be a part of its name


@dataclass
class Rest:
    """What an address says beside its street."""

    number: str = ""  # as typed
    is_number_first: bool = False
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
        self._lines: dict[tuple[str, bool, bool], Rest] = {}
        self._shown: dict[str, str] = {}

    def spans(self) -> Iterator[Span]:
        """Every run of words that could be the street or a place's name."""
        words = words_of(self.street)[:_SEARCHED_WORDS]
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
        if folded not in self._shown:
            self._shown[folded] = self._own_spelling(folded)
        return self._shown[folded]

    def _own_spelling(self, folded: str) -> str:
        for first in (found.start() for found in re.finditer(r"(?<!\w)\w", self.typed)):
            if fold(self.typed[first : first + len(folded)]).startswith(folded):
                pieces = (self.typed[first : first + length] for length in range(len(folded), 0, -1))
                return next((piece for piece in pieces if fold(piece) == folded), folded)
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
            yield replace(self._rest(before[: ahead.start()], after, ahead[1]), is_number_first=True)
        if behind:
            yield self._rest(before, "," + after[behind.end() :], behind[1])
        if not ahead and (not behind or POSTCODE.fullmatch(behind[1])):
            yield self._rest(before, after, "")

    def rests_with_odd_numbers(self, span: Span, has_house: Callable[[str], bool]) -> Iterator[Rest]:
        """For a number of any other form, such as 12.1 or N57 W1340, if the street has a house with that key."""
        before, after = self.street[: span.start], self.street[span.end :]
        usual = {number_key(found[1]) for found in (NUMBER_BEFORE.search(before), NUMBER_AFTER.search(after)) if found}
        options = [(before[: at.start()], after, before[at.start() :]) for at in re.finditer(r"(?<![^ ,])\w", before)]
        options = options[-_MOST_WORDS_OF_NUMBER:]
        ends = [at.end() for at in re.finditer(r"[^ ,](?![^ ,])", after)][:_MOST_WORDS_OF_NUMBER]
        options += [(before, "," + after[end:], after[:end]) for end in ends]
        for ahead, behind, text in [] if self.number else options:
            number = text.strip(" ,.")
            key = number_key(number)
            if re.search(r"\d", key) and not any(key in own for own in usual) and has_house(key):
                yield self._rest(UNIT.sub(",", ahead), UNIT.sub(",", behind), number)

    def rest_of_name(self, span: Span) -> Rest:
        """Where the span is a place's name, which has no number."""
        return self._rest(self.street[: span.start], UNIT.sub(",", self.street[span.end :]), "")

    def whole(self) -> Rest:
        """Where no street is found."""
        return self._rest("", f", {self.street}", "")

    def _rest(self, before: str, after: str, number: str) -> Rest:
        rest = Rest(number.strip(), postcodes=[self.postcode] if self.postcode else [])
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
        key = line, touches_street, bool(rest.areas)
        if key not in self._lines:
            self._lines[key] = self._read_line(*key)
        own = self._lines[key]
        rest.postcodes += own.postcodes
        rest.areas += own.areas
        rest.unknown += own.unknown

    def _read_line(self, line: str, touches_street: bool, follows_town: bool) -> Rest:
        """It is read from its end, since a town's name before unknown words is a part of something else."""
        rest = Rest(postcodes=POSTCODE.findall(line))
        for at, part in enumerate(POSTCODE.split(line)):
            words, areas = [word for word in words_of(part) if word.text not in _BEFORE_TOWN], list[Area]()
            is_touching = touches_street and at == 0
            while words and (found := self._last_area(part, words)):
                area, first = found
                if is_touching and first == 0 and not area.is_town and len(words[0].text) <= _LONGEST_CODE:
                    break  # beside a street, NE is no state, and Bd no country
                areas.insert(0, area)
                words = words[:first]
            if (follows_town or rest.areas) and not is_touching and _are_districts(words):
                words = []
            rest.areas += areas
            if words:
                text = self.shown(part[words[0].start : words[-1].end])
                rest.unknown.append(Unknown(text, keys_of(words), is_touching))
        return rest

    def _last_area(self, line: str, words: list[Word]) -> tuple[Area, int] | None:
        """The longest name of an area at the end of the words, and where it begins. A district may follow a town."""
        for end in range(len(words), 0, -1):
            if not _are_districts(words[end:]):
                break
            for first in range(max(0, end - _MOST_WORDS_OF_AREA), end):
                keys = keys_of(words[first:end])
                is_town = bool(self.index.named("town name", keys))
                aliases = _regions().get(keys[-1], frozenset())
                is_region = bool(aliases or self.index.named("region", keys))
                if is_town or (is_region and end == len(words)):
                    text = self.shown(line[words[first].start : words[end - 1].end])
                    return Area(text, aliases.union(keys), is_town, is_region, keys[-1] in STATE_KEYS), first
        return None


def _are_districts(words: list[Word]) -> bool:
    return len(words) <= 3 and all(_DISTRICT.fullmatch(word.text) for word in words)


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
