"""What every rule knows: which tours break it, how to say it, what solvers need of it, and why it leaves no tour."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Self

from pctsp.problem.arrays import Floats, Ints, Mask

if TYPE_CHECKING:
    from pctsp.problem.network import Network

# A sum may miss a bound by this share of it, so that 0.1 + 0.7 counts as 0.8.
ROUNDING_ALLOWANCE = 1e-13
REQUIRED_STOPS = "the required stops"  # the one plural among the other rules that `why_no_tour` is given


@dataclass(frozen=True, eq=False)
class Rule:
    """One rule of one instance. `instance.rules` has those that are in force."""

    instance: "Network"

    name: ClassVar[str]  # what a refusal calls it: the argument that sets it
    noun: ClassVar[str]  # as in "Your instance has a budget"
    # False only if a tour's set of stops and set of legs decide the rule. Then a tour may be reversed where costs are
    # symmetric, and the cheapest order of some stops is always the best one. The solvers that work on `PrizeProblem`
    # assume both, so it takes no rule that depends on order.
    depends_on_order: ClassVar[bool] = True
    is_classic: ClassVar[bool] = False  # the papers' problems have it, so every method and lesson covers it

    @classmethod
    def of(cls, instance: "Network") -> list[Self]:
        """The instance's rules of this kind. By default there is one if the argument `name` is given."""
        return [] if getattr(instance, cls.name, None) is None else [cls(instance)]

    def violations(self, tour: Sequence[int]) -> list[str]:
        """One sentence for each way in which a tour breaks the rule."""
        return []

    @property
    def clause(self) -> str:
        """The rule as it follows "a tour that", or nothing for a rule that a question does not mention."""
        return ""


@dataclass(frozen=True, eq=False)
class Resource:
    """An additive rule as solvers see it: one row of the relaxation, and one sum that the local search keeps.

    The `amounts` of the visited nodes, plus `travel` times the cost of the legs, lie between `least` and `most`.
    The bounds include any allowance for rounding, so solvers compare with no further tolerance.
    """

    amounts: Floats  # one a node, never negative; the depot's counts
    travel: float = 0.0  # 0 or 1
    least: float = -math.inf
    most: float = math.inf
    rule: "AdditiveRule | None" = None  # None for a resource that a solver has made for its own use

    @property
    def is_bounded(self) -> bool:
        return self.least > 0 or self.most < math.inf

    @property
    def sum_of_all(self) -> float:
        """The sum of every node's amount, which is the most that the visits can add up to."""
        return self.sum_over(self.amounts > 0)

    def sum_over(self, nodes: Ints | Mask) -> float:
        """The sum of these nodes' amounts, rounded only once."""
        return math.fsum(self.amounts[nodes].tolist())


class AdditiveRule(Rule):
    """A rule that keeps a sum over a tour's stops and legs within bounds."""

    depends_on_order = False

    @property
    def title(self) -> str:
        """What the sum is called, such as "Prize"."""
        raise NotImplementedError

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        """The least and the most that the sum may be, as the user gave them."""
        raise NotImplementedError

    def total(self, tour: Sequence[int]) -> float:
        """A tour's sum."""
        raise NotImplementedError

    def amount_text(self, amount: float) -> str:
        """An amount of the sum with its unit."""
        raise NotImplementedError

    def resource(self) -> Resource:
        """The rule for solvers, on the instance's own nodes."""
        raise NotImplementedError

    def why_no_tour(self, attainable: float, others: Sequence[str], *, exact: bool) -> str:
        """Why no tour keeps this rule together with the `others`, which are given by their `demand`.

        `attainable` is the nearest that the sum can come to the rule's bounds under those other rules. Unless it is
        `exact`, the sum may have to stay further off. A rule with two bounds may also be missed on its other side.
        """
        raise NotImplementedError

    @property
    def demand(self) -> str:
        """The rule as the subject of a sentence, such as "the minimum prize of €40"."""
        raise NotImplementedError

    @property
    def bounds_text(self) -> str:
        return bounds_in_words(*self.bounds, self.amount_text)

    def share_used(self, tour: Sequence[int]) -> float:
        """From 0 to 1, how far a tour has come toward the upper bound, or toward the lower one if there is none."""
        least, most = self.bounds
        total, target = self.total(tour), least if most is None else most
        return total / target if target and total < target else 1.0


def bounds_in_words(least: float | None, most: float | None, text: Callable[[float], str]) -> str:
    """Such as "at most 8 h" or "2 to 4". `text` words one amount."""
    if least is not None and most is not None:
        return f"exactly {text(most)}" if least == most else f"{text(least)} to {text(most)}"
    return f"at least {text(least or 0)}" if most is None else f"at most {text(most)}"
