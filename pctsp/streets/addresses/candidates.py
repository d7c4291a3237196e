"""The sites that one reading of an address leads to: houses, or else the nearest that the street has."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pctsp.streets.addresses.fit as fit
from pctsp.streets.addresses.fit import Fit, LocalityJudge, doubt
from pctsp.streets.addresses.geocoder import Level, Match, metres_between
from pctsp.streets.addresses.index import Exactness, Index, Site
from pctsp.streets.addresses.numbers import leading_number, number_key

_WIDEST_GAP_METRES = 600  # between two houses, for a number to be placed between them


@dataclass(frozen=True)
class Candidate:
    kind: str  # house, street, place, town or postcode
    site: Site
    of_name: Fit
    of_locality: Fit
    of_number: Fit = fit.EXACT
    number: str = ""  # as typed
    is_told: bool = False  # whether the address names a town or a postcode

    @property
    def fit(self) -> Fit:
        return self.of_name + self.of_number + self.of_locality

    @property
    def penalty(self) -> float:
        return round(self.of_name.penalty + self.of_number.penalty + self.of_locality.penalty, 3)

    def with_doubt(self, sentence: str, penalty: float = 0) -> "Candidate":
        return replace(self, of_locality=self.of_locality + doubt(penalty, sentence))

    def as_match(self, index: Index, *, number_first: bool) -> Match:
        site, name, locality = self.site, index.name(self.site.name_id), index.locality(self.site.locality)
        street = site.street if self.kind == "place" else name
        parts = [street, site.number if street and self.kind != "street" else ""]
        lines = [" ".join(parts[::-1] if number_first else parts), f"{locality.postcode} {locality.town}"]
        level: Level = "street" if self.kind == "street" else "house"
        if self.kind == "place":
            lines.insert(0, name)
        elif self.kind in ("town", "postcode"):
            level, lines = "town", [f"{name} {locality.town}"] if self.kind == "postcode" else [name, locality.town]
        text = ", ".join(dict.fromkeys(line.strip() for line in lines if line.strip()))
        doubts = " ".join(dict.fromkeys(self.fit.doubts))
        return Match(site.point, text, level, doubts, site.hours, name if self.kind == "place" else "", self.penalty)


def on_street(index: Index, name_id: int, of_name: Fit, judge: LocalityJudge) -> Iterator[Candidate]:
    """The houses with the number, and one point of each stretch of the street that has no such house."""
    number, served = judge.rest.number, set()

    def candidate(kind: str, site: Site, of_number: Fit) -> Candidate:
        return Candidate(kind, site, of_name, judge.fit(site), of_number, number, judge.is_told)

    for key, of_key in _keys_of_number(number, judge.rest.is_number_first):
        for site in [site for site in index.sites(name_id, key) if site.stretch not in served]:
            house = candidate("house", site, of_key + _exactness_fit(site, number))
            if not house.of_locality.doubts:
                served.add(site.stretch)
            yield house
    missing = Fit(fit.NUMBER_NOT_FOUND) if number else doubt(fit.NO_NUMBER, "No house number is given.")
    stretches = defaultdict(list)
    for site in index.sites(name_id):
        if site.stretch not in served:
            stretches[site.stretch].append(site)
    for sites in stretches.values():
        yield candidate("street", min(sites, key=lambda site: max(judge.fit(site).penalty, fit.VARIANT)), missing)


def _keys_of_number(number: str, is_first: bool) -> Iterator[tuple[str, Fit]]:
    """The number itself, and then its parts, as of 12-14, or of 12/3 where 3 is a flat; before the street, 12 is."""
    if key := number_key(number):
        yield key, Fit()
    parts = re.split("[-/,]", key)
    if len(parts) > 2 and key.count("/") > 1:  # house, staircase and door
        yield parts[0], Fit(fit.VARIANT)
    elif len(parts) > 1:
        for at, part in enumerate(filter(None, parts[1::-1] if is_first and "/" in key else parts[:2])):
            yield part, doubt(fit.SLIGHT + at * fit.VARIANT, f"The number {number} was taken to mean {part}.")


def _exactness_fit(site: Site, number: str) -> Fit:
    if site.exactness == Exactness.ESTIMATED:
        return doubt(fit.SLIGHT, f"The map only estimates where number {number} is, from the numbers around it.")
    if site.exactness == Exactness.IN_RANGE:
        return doubt(fit.UNCHECKED, f"The number {number} was taken to be a part of {site.number}.")
    return Fit(fit.VARIANT if site.exactness == Exactness.LISTED else 0)


def numbered_houses(index: Index, site: Site) -> list[tuple[int, Site]]:
    """Those of the site's stretch, by their numbers without letters."""
    houses = ((leading_number(house.number_key), house) for house in index.houses(site.name_id, site.stretch))
    return sorted((number, house) for number, house in houses if number is not None)


def near_its_number(index: Index, candidate: Candidate) -> tuple[float, Candidate]:
    """Moves a point on a street to where the number that it lacks would be. Also gives how far off the numbers are."""
    wanted = leading_number(number_key(candidate.number))
    if candidate.kind != "street" or not candidate.number:
        return 0, candidate
    lacks = f"The map has no number {candidate.number} in this street"
    houses = numbered_houses(index, candidate.site)
    if wanted is None or not houses:
        point, gap, sentence = candidate.site.point, float("inf"), f"{lacks}, so this is a point along it."
    else:
        side = [pair for pair in houses if pair[0] % 2 == wanted % 2]
        below, above = (
            [pair for pair in side if pair[0] <= wanted][-1:],
            [pair for pair in side if pair[0] >= wanted][:1],
        )
        nearest, house = min(houses, key=lambda pair: abs(pair[0] - wanted) + 1.5 * ((pair[0] - wanted) % 2))
        point, gap, sentence = house.point, abs(nearest - wanted), f"{lacks}, so this is at number {house.number}."
        if gap and below and above and metres_between(below[0][1].point, above[0][1].point) < _WIDEST_GAP_METRES:
            (low, first), (high, last) = below[0], above[0]
            share = (wanted - low) / (high - low)
            north, east = (round(a + share * (b - a), 7) for a, b in zip(first.point, last.point, strict=True))
            point, sentence = (north, east), f"{lacks}, so this is between {first.number} and {last.number}."
    of_number = doubt(candidate.of_number.penalty, sentence)
    return gap, replace(candidate, site=candidate.site._replace(point=point), of_number=of_number)
