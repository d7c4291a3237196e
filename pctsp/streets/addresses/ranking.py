"""Puts the candidates for an address in order, merges those that are one place, and doubts one that has a rival."""

from dataclasses import replace

import pctsp.streets.addresses.fit as fit
from pctsp.streets.addresses.candidates import Candidate, near_its_number, numbered_houses
from pctsp.streets.addresses.fit import Fit
from pctsp.streets.addresses.geocoder import metres_between
from pctsp.streets.addresses.index import Index
from pctsp.streets.addresses.numbers import leading_number, number_key
from pctsp.streets.addresses.spelling import fold

MOST_MATCHES = 8
# Within this distance, two sites of one name and number are one: a building and a shop in it, or a town mapped twice.
_SAME_METRES = {"house": 50, "place": 80, "town": 3000, "postcode": 3000}
_ONE_PLOT_METRES = 300
_ANOTHER_STREET_METRES = 1000
_NEXT = 0.01  # a penalty that only breaks a tie


def ranked(index: Index, candidates: list[Candidate], most: int = MOST_MATCHES) -> list[Candidate]:
    ordered = sorted(candidates, key=lambda own: (own.penalty, own.site.hours is None))
    kept: list[Candidate] = []
    for candidate in ordered:
        if candidate.penalty >= fit.NO_MATCH or len(kept) == 4 * most:
            break
        if not any(_is_same(candidate, other) for other in kept):
            kept.append(candidate)
    placed = sorted((near_its_number(index, own) for own in kept), key=lambda pair: (pair[1].penalty, pair[0]))
    kept = [candidate for _, candidate in placed]
    kept = [_after_its_twins(index, candidate, kept[:at]) for at, candidate in enumerate(kept)]
    return [_with_rivals(index, own, kept) for own in sorted(kept, key=lambda own: own.penalty)[:most]]


def _is_same(candidate: Candidate, better: Candidate) -> bool:
    site, other = candidate.site, better.site
    if site.name_id != other.name_id:
        return False
    if candidate.kind == "street":
        return site.stretch == other.stretch
    return candidate.kind == better.kind and metres_between(site.point, other.point) <= _SAME_METRES[candidate.kind]


def _after_its_twins(index: Index, candidate: Candidate, better: list[Candidate]) -> Candidate:
    """Two buildings on one plot, or two parts of a street in one town, are no choice that has to stop a reading."""
    for other in better:
        if (other.kind, other.site.name_id, other.penalty) == (
            candidate.kind,
            candidate.site.name_id,
            candidate.penalty,
        ):
            is_near = metres_between(candidate.site.point, other.site.point) <= _ONE_PLOT_METRES
            is_in_town = _municipality(index, candidate) == _municipality(index, other) or candidate.is_told
            if is_near or (candidate.kind == "street" and is_in_town):
                return replace(candidate, of_name=candidate.of_name + Fit(_NEXT))
    return candidate


def _with_rivals(index: Index, candidate: Candidate, others: list[Candidate]) -> Candidate:
    """A rival fits the name and the town as well. That it lacks the number proves nothing, since maps have gaps."""
    rivals = [own for own in others if own is not candidate and _fits_well(own)] if _fits_well(candidate) else []
    sentence = next(filter(None, (_rivalry(index, candidate, rival) for rival in rivals)), "")
    return candidate.with_doubt(sentence) if sentence else candidate


def _fits_well(candidate: Candidate) -> bool:
    return candidate.kind not in ("town", "postcode") and not (candidate.of_name + candidate.of_locality).doubts


def _rivalry(index: Index, candidate: Candidate, other: Candidate) -> str:
    """Why the other may be meant instead, or nothing."""
    name, town = index.name(other.site.name_id), index.locality(other.site.locality).town
    metres = metres_between(candidate.site.point, other.site.point)
    is_as_good = other.kind == candidate.kind and other.of_number.penalty < candidate.of_number.penalty + fit.UNCHECKED
    is_elsewhere = (
        bool(town) and not candidate.is_told and _municipality(index, other) != _municipality(index, candidate)
    )
    if other.site.name_id != candidate.site.name_id:
        differs_in_accents = fold(name, bare=True) == fold(index.name(candidate.site.name_id), bare=True)
        is_named_so = other.of_name.penalty <= candidate.of_name.penalty or differs_in_accents
        is_rival = (is_as_good or is_elsewhere or is_named_so) and metres > _SAME_METRES["house"]
        return f"It could also mean {name}{f' in {town}' if town else ''}." if is_rival else ""
    if is_elsewhere:
        return f"No town is given, and {name} is also in {town}."
    if is_as_good:
        what = {"street": "street", "house": "address"}.get(candidate.kind, "name")
        return f"The map has this {what} in another place too, {metres:,.0f} m away."
    if other.kind == "street" and metres > _ANOTHER_STREET_METRES and _spans_number(index, other):
        return f"Another {name} is {metres / 1000:,.1f} km away."
    return ""


def _municipality(index: Index, candidate: Candidate) -> str:
    return index.locality(candidate.site.locality).municipality


def _spans_number(index: Index, street: Candidate) -> bool:
    """Whether it has lower and higher numbers, and so is no further part of the street with that number."""
    numbers, wanted = [own for own, _ in numbered_houses(index, street.site)], leading_number(number_key(street.number))
    return bool(numbers) and wanted is not None and numbers[0] <= wanted <= numbers[-1]
