"""Finds an address or a name in an index."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pctsp.streets.addresses.fit as fit
from pctsp.streets.addresses.candidates import Candidate, on_street
from pctsp.streets.addresses.fit import Fit, LocalityJudge, doubt
from pctsp.streets.addresses.geocoder import Address, Match, metres_between
from pctsp.streets.addresses.index import Index
from pctsp.streets.addresses.names import exact_names, places_with_words, similar_names, taken_for
from pctsp.streets.addresses.numbers import postal_district, postcode_key
from pctsp.streets.addresses.parsing import Rest, Span, TypedAddress
from pctsp.streets.addresses.ranking import ranked
from pctsp.streets.addresses.spelling import fold, keys_of, words_of

_MOST_FOUND = 20  # by a search
_ON_THE_STREET_METRES = 400


class IndexGeocoder:
    def __init__(self, index: Index, name: str) -> None:
        self.index, self.name = index, name

    def check_count(self, addresses: Sequence[Address]) -> None:
        """An index has no limit."""

    def find(self, address: Address) -> list[Match]:
        search = _Search(self.index, address)
        best = ranked(self.index, search.candidates())
        if not (best and best[0].kind in ("house", "place")):
            best = ranked(self.index, [*search.by_addressee(best), *search.found])
        number_first = bool(re.match(r"\s*\d", address.street))
        return [candidate.as_match(self.index, number_first=number_first) for candidate in best]

    def search(self, name: str) -> list[Match]:
        search = _Search(self.index, Address(name))
        found = [*search.candidates(), *search.places_beginning()]
        return [own.as_match(self.index, number_first=False) for own in ranked(self.index, found, _MOST_FOUND)]


class _Search:
    """For one address. Misspellings are tried only if nothing fits without doubt."""

    def __init__(self, index: Index, address: Address) -> None:
        self.index, self.address = index, address
        self.typed = TypedAddress(address, index)
        self.spans = list(self.typed.spans())
        self.found: list[Candidate] = []

    def candidates(self) -> list[Candidate]:
        for span in self.spans:
            self.found += self._exact(span)
        if not any(own.kind != "street" and not own.fit.doubts for own in self.found):
            for span in self.spans:
                self.found += self._similar(span)
            self.found += self._towns()
        return self.found

    def _exact(self, span: Span) -> Iterator[Candidate]:
        if streets := exact_names(self.index, "street", span.words):
            odd = self.typed.rests_with_odd_numbers(span, lambda key: any(self.index.sites(id, key) for id in streets))
            yield from self._on_streets(streets, [*self.typed.rests(span), *odd])
        elif (places := exact_names(self.index, "place", span.words)) and not self._is_area(span):
            yield from self._places(places, self.typed.rest_of_name(span))

    def _similar(self, span: Span) -> Iterator[Candidate]:
        """Only for a span that leaves no unknown word beside it, unless that word could be a misspelt town."""
        rests = [rest for rest in self.typed.rests(span) if rest.number or not self._is_area(span)]
        if rests := list(filter(self._stands_alone, rests)):
            yield from self._on_streets(self._taken_for("street", span), rests)
        rest = self.typed.rest_of_name(span)
        if span.start == 0 and not self.typed.number and self._stands_alone(rest) and not self._is_area(span):
            yield from self._places(self._taken_for("place", span), rest)

    def _stands_alone(self, rest: Rest) -> bool:
        touching = [words_of(fold(unknown.text)) for unknown in rest.unknown if unknown.touches_street]
        return all(similar_names(self.index, "town", words) for words in touching)

    def _is_area(self, span: Span) -> bool:
        keys = keys_of(span.words)
        return bool(self.index.named("town name", keys) or self.index.named("region", keys))

    def _taken_for(self, kind: str, span: Span) -> dict[int, Fit]:
        similar = similar_names(self.index, kind, span.words)
        return {id: taken_for(self.typed.text_of(span), self.index.name(id), own) for id, own in similar.items()}

    def _on_streets(self, streets: dict[int, Fit], rests: list[Rest]) -> Iterator[Candidate]:
        for judge in (LocalityJudge(rest, self.index) for rest in rests):
            for name_id, of_name in streets.items():
                yield from on_street(self.index, name_id, of_name, judge)

    def _places(self, places: dict[int, Fit], rest: Rest) -> Iterator[Candidate]:
        judge = LocalityJudge(rest, self.index)
        others = [*rest.addressees, *filter(None, [self.typed.number])]
        left_over = sum((doubt(fit.SLIGHT, f"{text!r} was not found.") for text in others), Fit())
        for name_id, of_name in places.items():
            for site in self.index.sites(name_id):
                yield Candidate("place", site, of_name + left_over, judge.fit(site), is_told=judge.is_told)

    def _towns(self) -> Iterator[Candidate]:
        """The centres of the towns and postcodes that the address names."""
        rest = self.typed.whole()
        named = [("town", self.index.named("town", area.keys), Fit()) for area in rest.areas if area.is_town]
        unknown = list(rest.unknown)
        if not named and unknown and (similar := similar_names(self.index, "town", words_of(fold(unknown[-1].text)))):
            text = unknown.pop().text
            named = [("town", {id: False}, taken_for(text, self.index.name(id), fit.UNCHECKED)) for id in similar]
        for key in map(postcode_key, rest.postcodes):
            named.append(("postcode", self.index.named("postcode", [key, postal_district(key)]), Fit(fit.VARIANT)))
        judge = LocalityJudge(replace(rest, unknown=[]), self.index)
        for kind, name_ids, of_name in named:
            if unknown:
                of_name += doubt(fit.TOWN_ONLY, f"{unknown[0].text!r} was not found, so this is the {kind}'s centre.")
            else:
                of_name += doubt(fit.SLIGHT, f"No street is given, so this is the {kind}'s centre.")
            for site in (site for name_id in name_ids for site in self.index.sites(name_id)):
                own = judge.fit(site)  # a town has many postcodes, so one that differs only breaks a tie
                yield Candidate(kind, site, of_name, Fit(own.penalty / fit.NO_MATCH, own.doubts), is_told=True)

    def by_addressee(self, best: list[Candidate]) -> Iterator[Candidate]:
        """Where no house is found, a place that has the row's name, on the street or in the town that was found."""
        lines = self.address.street.split(",")
        for name in filter(None, (self.address.name, lines[0] if len(lines) > 1 else "")):
            if self.index.named("town name", keys_of(words := words_of(fold(name)))):
                continue
            streets = [own for own in best if own.kind == "street" and own.penalty == best[0].penalty]
            judge = LocalityJudge(replace(self.typed.whole(), unknown=[]), self.index)
            for site in (site for id in exact_names(self.index, "place", words) for site in self.index.sites(id)):
                is_on_street = any(
                    metres_between(own.site.point, site.point) < _ON_THE_STREET_METRES for own in streets
                )
                if not self.address.street:
                    of_name = fit.EXACT if judge.is_told else doubt(fit.SLIGHT, "It was found by its name alone.")
                    yield Candidate("place", site, of_name, judge.fit(site), is_told=judge.is_told)
                elif is_on_street or not streets:
                    sentence = "The map does not have the address, but it has a place of this name."
                    penalty = fit.SHORTENED if is_on_street else fit.LONGER_NAME
                    yield Candidate("place", site, doubt(penalty, sentence), judge.fit(site), is_told=judge.is_told)

    def places_beginning(self) -> Iterator[Candidate]:
        """Those with words that begin as the typed ones do."""
        for span in self.spans:
            if span.start == 0 and not (rest := self.typed.rest_of_name(span)).unknown:
                found = places_with_words(self.index, span.words, as_beginnings=True)
                text = self.typed.text_of(span)
                yield from self._places({id: taken_for(text, self.index.name(id), fit.NEAR_MISS) for id in found}, rest)
