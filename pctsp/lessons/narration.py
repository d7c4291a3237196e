"""The words and sums that all lessons share."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from pctsp.analysis.questions import measure_of
from pctsp.analysis.vocabulary import Vocabulary, vocabulary
from pctsp.lessons.slides import Edge, Mark, Support
from pctsp.problem.arrays import Floats
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.wording import amount, counted, listed, node_phrase

WHOLE = 1e-5  # a variable this near to a whole number counts as whole
_ROUNDING = 1e-9  # two values that differ by less than this share are the same
_LONGEST_LIST = 40  # characters, beyond which a list of names gives way to their number
_ALWAYS_NAMED = 2  # so many nodes or edges are named, however long their names are


def is_fraction(value: float) -> bool:
    return bool(abs(value - round(value)) > WHOLE)


def fractional(support: Support) -> list[Edge]:
    return [(a, b) for a, b, x in support if is_fraction(x)]


def share(value: float) -> str:
    """A variable's value, to two decimals unless those would make a fraction look whole."""
    return amount(round(value, 2 if is_fraction(round(value, 2)) or not is_fraction(value) else 5))


def tex(number: str) -> str:
    return number.replace(",", "{,}").replace("−", "-")


def visits(support: Support, size: int) -> Floats:
    """Each node's y, which is half the weight of its edges."""
    y = np.zeros(size)
    for a, b, x in support:
        y[[a, b]] += x / 2
    return y


def border(support: Support, nodes: Collection[int]) -> Support:
    return [(a, b, x) for a, b, x in support if (a in nodes) != (b in nodes)]


def gain(instance: AnyInstance, before: float | None, after: float | None) -> float:
    """How much better `after` is; 0 where either is missing, or they differ only by rounding."""
    if before is None or after is None or abs(after - before) <= _ROUNDING * max(abs(before), abs(after)):
        return 0.0
    return after - before if instance.maximise else before - after


def nouns(instance: AnyInstance) -> Vocabulary:
    """A lettered example stands for no real places, so it has the words of the model beside it."""
    is_lettered = not instance.geographic and all(len(label) == 1 for label in instance.labels)
    return Vocabulary("node", "depot", "instance", "Budget") if is_lettered else vocabulary(instance)


class Narrator:
    """Speaks of one instance: in its labels, and in its own sense of better."""

    def __init__(self, instance: AnyInstance, directed: bool = False) -> None:
        self.instance = instance
        self.quantity = instance.objective_name
        self.measure = measure_of(instance)
        self.directed = directed or not instance.symmetric
        self.link = "arc" if self.directed else "edge"
        self.beyond = "earns more than" if instance.maximise else "costs less than"

    def node(self, node: int) -> str:
        """A lone letter would be taken for a word, or for one of the model's."""
        label = self.instance.labels[node]
        return f"node {label}" if len(label) == 1 else node_phrase(label)

    def nodes(self, nodes: Iterable[int], most: int = 4) -> str:
        nodes = sorted(nodes)
        if len(nodes) == 1:
            return self.node(nodes[0])
        labels = [self.instance.labels[node] for node in nodes]
        most = most if sum(map(len, labels)) <= _LONGEST_LIST else _ALWAYS_NAMED
        return listed(labels, most) if 0 < len(labels) <= most else nouns(self.instance).count(len(labels))

    def some_nodes(self, nodes: Iterable[int], most: int) -> str:
        """As `nodes`, but where they are too many to name, their number is followed by examples."""
        nodes = sorted(nodes)
        words = self.nodes(nodes, most)
        if words == nouns(self.instance).count(len(nodes)):
            words += f", such as {self.nodes(nodes[:_ALWAYS_NAMED])}"
        return words

    def edge(self, edge: Edge) -> str:
        return ("→" if self.directed else "–").join(self.instance.labels[node] for node in edge)

    def edges(self, edges: Sequence[Edge]) -> str:
        names = list(map(self.edge, edges))
        if len(names) == 1:
            return names[0]
        return f"{', '.join(names[:-1])} and {names[-1]}" if self.can_name(edges) else f"{len(names)} {self.link}s"

    def can_name(self, edges: Sequence[Edge]) -> bool:
        """Whether `edges` gives their names, and not just their number."""
        is_short = len(edges) <= 4 and sum(len(self.edge(edge)) for edge in edges) <= _LONGEST_LIST
        return bool(edges) and (is_short or len(edges) <= _ALWAYS_NAMED)

    def other_edges(self, edges: Sequence[Edge]) -> str:
        """The edges by which one tour differs from another: their number, and some of their names."""
        examples = self.edges(edges[:_ALWAYS_NAMED])
        which = "such as" if len(edges) > _ALWAYS_NAMED else "namely"
        return f"{counted(len(edges), f'other {self.link}')}, {which} {examples}"

    def key(self, edge: Edge) -> Edge:
        return edge if self.directed else (min(edge), max(edge))

    def route(self, tour: Sequence[int]) -> list[Edge]:
        """A tour's legs in the order and the direction in which they are driven."""
        starts, ends = self.instance.arcs(tour)
        return [(a, b) for a, b in zip(starts.tolist(), ends.tolist(), strict=True) if a != b]

    def legs(self, tour: Sequence[int]) -> set[Edge]:
        return set(map(self.key, self.route(tour)))

    def changes(self, before: Sequence[int], after: Sequence[int]) -> tuple[Mark, Mark]:
        """An arc that is only turned round, within a reversed stretch, does not count."""
        old, new = self.legs(before), self.legs(after)
        removed, added = (
            sorted(e for e in these - those if e[::-1] not in those) for these, those in ((old, new), (new, old))
        )
        return Mark("removed", "Removed", removed), Mark("added", "Added", added)

    def gain(self, before: float | None, after: float | None) -> float:
        return gain(self.instance, before, after)

    def moves(self, before: float | None, after: float | None) -> str:
        if before is None or after is None:
            return f"is {amount(after)}"
        if amount(before) == amount(after):
            return f"stays at {amount(after)}"
        return f"{'rises' if after > before else 'falls'} from {amount(before)} to {amount(after)}"

    def steps_back(self, before: float | None, after: float | None) -> bool:
        """Whether a bound is weaker than the one before it, by enough to show in a sentence."""
        return self.gain(before, after) > 0 and amount(before) != amount(after)

    def worth(self, value: float | None) -> str:
        if value is None:
            return "breaks a rule"
        if self.measure.sign < 0:
            return f"has a {self.measure.name} of {self.measure.text(value)}"
        return f"{'earns' if self.instance.maximise else 'costs'} {self.measure.text(value)}"

    def against(self, value: float | None, best: float | None, proven: bool) -> str:
        """How a tour compares with the best that an exact method found."""
        yardstick = "the optimum" if proven else "the best tour known"
        gap = self.gain(value, best)
        if gap < 0 and not proven:
            return f"That beats the solver's {self.measure.text(best)}."
        if gap <= 0:
            return "That is optimal." if proven else "No better tour is known."
        percent = f" ({gap / abs(best):.1%})" if best else ""
        return f"That is {self.measure.size_text(gap)}{percent} worse than {yardstick}, {self.measure.text(best)}."
