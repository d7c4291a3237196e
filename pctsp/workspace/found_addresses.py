"""The matches that were found for a file's addresses. They are kept with it, so that a correction needs no search."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import msgspec

from pctsp.streets.addresses.geocoder import Address, Geocoder, Match
from pctsp.streets.watch import Watch


@dataclass(eq=False)
class FoundAddresses:
    """A geocoder that answers from what another has found, and notes the addresses that it has no answer for."""

    source_id: str  # it names no path and no address
    name: str
    answers: dict[Address, list[Match]] = field(default_factory=dict)
    unanswered: list[Address] = field(default_factory=list)

    def check_count(self, addresses: Sequence[Address]) -> None:
        """Any number can be answered."""

    def find(self, address: Address) -> list[Match]:
        if address not in self.answers:
            self.unanswered.append(address)
        return self.answers.get(address, [])

    def search(self, name: str) -> list[Match]:
        return []

    def fresh(self) -> Self:
        """For one reading. It shares the answers."""
        return replace(self, unanswered=[])

    def look_up(self, addresses: Sequence[Address], geocoder: Geocoder, watch: Watch) -> None:
        """What has been found stays, also if the search is stopped or fails."""
        missing = [address for address in dict.fromkeys(addresses) if address not in self.answers]
        geocoder.check_count(missing)
        for done, address in enumerate(missing):
            watch.report(f"Finding address {done + 1:,} of {len(missing):,}", done / len(missing))
            self.answers[address] = geocoder.find(address)

    def to_dict(self) -> dict[str, Any]:
        answers = msgspec.to_builtins(list(self.answers.copy().items()))
        return {"source_id": self.source_id, "name": self.name, "answers": answers}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        answers = msgspec.convert(stored["answers"], list[tuple[Address, list[Match]]])
        return cls(stored["source_id"], stored["name"], dict(answers))
