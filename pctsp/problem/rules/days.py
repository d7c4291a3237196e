"""The rules of a trip of several days, and of one that is under way."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from pctsp.problem.rules.rule import Rule
from pctsp.problem.wording import node_phrase

if TYPE_CHECKING:
    from pctsp.problem.network import Network


class SeveralDays(Rule):
    """The traveller sets out more than once. No tour breaks this, but a method must know it."""

    name = "days"
    noun = "several days"

    @classmethod
    def of(cls, instance: "Network") -> list[Self]:
        return [cls(instance)] if instance.days > 1 else []

    @property
    def clause(self) -> str:
        return f"is spread over {self.instance.days} days"


class UnderWay(Rule):
    """The tour begins with the stops that have been made."""

    name = "done"
    noun = "stops that have been made"

    @classmethod
    def of(cls, instance: "Network") -> list[Self]:
        return [cls(instance)] if instance.is_under_way else []

    @property
    def clause(self) -> str:
        instance = self.instance
        place = node_phrase(instance.labels[instance.made_on(instance.today)[-1]])
        time = "" if instance.now is None else f" at {instance.shown_units.clock_text(instance.now)}"
        return f"goes on from {place}{time}"

    def violations(self, tour: Sequence[int]) -> list[str]:
        labels = self.instance.labels
        for position, node in enumerate(self.instance.done, 1):
            if list(tour[position : position + 1]) != [node]:
                return [
                    f"The tour must begin with the stops already made, which have {labels[node]} as stop {position}."
                ]
        return []
