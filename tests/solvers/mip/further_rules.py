"""An additive rule that the package does not know, seeded draws of it, and the optimum under it by enumeration."""

import itertools
import math
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from unittest.mock import patch

import numpy as np

from pctsp.methods import METHODS
from pctsp.problem.rules import RULES
from pctsp.problem.rules.rule import AdditiveRule, Resource
from tests.support import worth


@dataclass(frozen=True, eq=False)
class Load(AdditiveRule):
    """The amounts of the visited nodes add up to between `least` and `most`, with no allowance for rounding."""

    label: str
    amounts: np.ndarray
    least: float | None
    most: float | None

    name = "load"
    noun = "a load"

    @property
    def bounds(self):
        return self.least, self.most

    @property
    def demand(self):
        return f"load {self.label}"

    def amount_text(self, amount):
        return f"{amount:g}"

    def admits(self, nodes):
        total = float(sum(map(Fraction, self.amounts[list(nodes)].tolist())))
        return (self.least is None or total >= self.least) and (self.most is None or total <= self.most)

    def violations(self, tour):
        return [] if self.admits(tour) else [f"The tour breaks {self.demand}."]

    def resource(self):
        least, most = -math.inf if self.least is None else self.least, math.inf if self.most is None else self.most
        return Resource(self.amounts, least=least, most=most, rule=self)

    def why_no_tour(self, attainable, others, *, exact):
        return f"{self.demand} comes to {attainable:g}{'' if exact else ' at best'} with [{', '.join(others)}]."


def load(label, amounts, least=None, most=None):
    return Load(None, str(label), np.array(amounts, dtype=float), least, most)


@contextmanager
def in_force(loads):
    """Every instance that is made inside has these rules too, and every method takes them."""
    with (
        patch.object(Load, "of", lambda instance: [replace(each, instance=instance) for each in loads]),
        patch("pctsp.problem.network.RULES", (*RULES, Load)),
        patch("pctsp.methods.METHODS", [replace(method, supports=(*method.supports, Load)) for method in METHODS]),
    ):
        yield


def draw_loads(seed, size):
    """Groups, counts and weights of all sizes, with bounds that some set of nodes just meets or just misses."""
    random = np.random.default_rng([seed, 2])
    witness = random.random(size) < random.uniform(0.4, 0.9)
    loads = []
    for label in range(random.choice([1, 1, 2, 3, 6])):
        amounts = [
            random.random(size) < 0.4,
            np.ones(size),
            random.integers(0, 30, size),
            random.integers(0, 2000, size) / 100,
            random.random(size) * random.choice([1e-6, 1e12]),
            10 ** random.uniform(-6, 12, size),
            1e12 - random.integers(0, 9, size),
            np.full(size, 0.3333333),
        ][random.choice(8, p=[0.3, *[0.1] * 7])].astype(float)
        met = math.fsum(amounts[witness])
        slack = random.choice([0, 0, 0.3 * met, 0.3 * met, -math.ulp(met), -1e-8 * met])
        low, high = max(0, met - slack), met + slack
        least, most = [(low, None), (None, high), (None, high), (min(low, high), max(low, high))][random.integers(4)]
        loads.append(load(label, amounts, least, most))
    return loads


def optimum_under(instance, loads):
    """The best objective, or None. Each set of nodes is taken in its cheapest order, by Held and Karp's recursion."""
    depot, costs = instance.depot, instance.costs.tolist()
    others = [node for node in range(instance.size) if node != depot]
    paths, values = {frozenset(): [(0.0, [depot])]}, []
    for count in range(len(others) + 1):
        for stops in map(frozenset, itertools.combinations(others, count)):
            if stops:
                paths[stops] = [
                    min((cost + costs[path[-1]][last], [*path, last]) for cost, path in paths[stops - {last}])
                    for last in stops
                ]
            if all(each.admits([depot, *stops]) for each in loads):
                values += [worth(instance, path) for _, path in paths[stops]]
    return (max if instance.maximise else min)((value for value in values if value is not None), default=None)
