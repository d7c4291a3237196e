"""The connected parts of a graph. SciPy's own takes longer to import than a small instance takes to prove."""

import numpy as np

from pctsp.problem.arrays import Ints


class Components:
    """Nodes, each at first a part of its own. A part is named after one of its members."""

    def __init__(self, size: int) -> None:
        self.part_of = list(range(size))
        self.members = [[node] for node in range(size)]

    def join(self, first: int, second: int) -> int:
        """Joins two different parts, and returns the name of the union."""
        if len(self.members[first]) > len(self.members[second]):
            first, second = second, first
        for node in self.members[first]:
            self.part_of[node] = second
        self.members[second] += self.members[first]
        return second


def connected_parts(size: int, tails: Ints, heads: Ints) -> Ints:
    """For each node, the name of its part."""
    components = Components(size)
    part_of = components.part_of
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        if part_of[tail] != part_of[head]:
            components.join(part_of[tail], part_of[head])
    return np.array(part_of)
