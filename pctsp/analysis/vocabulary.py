"""The words for an instance: a planner's for places and trips, and the literature's for benchmarks."""

import re
from dataclasses import dataclass

from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.wording import counted


@dataclass(frozen=True)
class Vocabulary:
    """The nouns are in lower case, and their plurals end in s. The names of fields are capitalised."""

    node: str
    depot: str
    instance: str
    budget: str  # the field for the most that a tour may take

    @property
    def nodes(self) -> str:
        return f"{self.node}s"

    def count(self, number: int) -> str:
        """Such as "1 stop" or "12 nodes"."""
        return counted(number, self.node)

    def reworded(self, phrase: str) -> str:
        """An edit's description or a question's subject. Notebooks store those in the literature's words."""
        phrase = re.sub(r"^budget(?= from | of )|(?<= against )budget$", self.budget.lower(), phrase)
        return re.sub(r"^nodes(?= ranked by )", self.nodes, phrase)


def is_trip(instance: AnyInstance) -> bool:
    """Whether the instance stands for real places: they have names, a known unit, or latitudes.

    A benchmark numbers its nodes and has no unit, but for TSPLIB's distances on the globe.
    """
    if instance.units or (instance.geographic and instance.metric != "GEO"):
        return True
    return not all(label.isdigit() for label in instance.labels)


def vocabulary(instance: AnyInstance) -> Vocabulary:
    if not is_trip(instance):
        return Vocabulary("node", "depot", "instance", "Budget")
    budget = "Time available" if instance.shown_units.length_is_time else "Distance available"
    return Vocabulary("stop", "start", "trip", budget)
