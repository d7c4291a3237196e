"""Many resources summed at once, so that checking a tour costs only their positive amounts."""

import numpy as np

from pctsp.problem.arrays import Mask, all_whole
from pctsp.problem.rules.rule import Resource

LARGEST_EXACT_SUM = 2.0**53  # of whole numbers


class SparseResources:
    """The positive amounts of one or more resources that count no travel."""

    def __init__(self, resources: tuple[Resource, ...]) -> None:
        self.resources = resources
        members = [np.flatnonzero(each.amounts) for each in resources]
        amounts = [each.amounts[nodes] for each, nodes in zip(resources, members, strict=True)]
        counts = np.array([len(nodes) for nodes in members])
        self.rows = np.repeat(np.arange(len(resources)), counts)
        self.nodes, self.amounts = np.concatenate(members), np.concatenate(amounts)
        self.least, self.most = np.array([(each.least, each.most) for each in resources]).T
        is_exact = [all_whole(row) and float(row.sum()) < LARGEST_EXACT_SUM for row in amounts]
        self.relative_error = np.where(is_exact, 0, counts * np.finfo(float).eps)

    def in_doubt(self, visited: Mask) -> tuple[Resource, ...]:
        """The resources whose sum over these nodes is outside the bounds, or within its rounding error of them."""
        sums = np.bincount(self.rows, self.amounts * visited[self.nodes], len(self.resources))
        error = sums * self.relative_error
        doubtful = (sums - error < self.least) | (sums + error > self.most)
        return tuple(self.resources[row] for row in np.flatnonzero(doubtful))
