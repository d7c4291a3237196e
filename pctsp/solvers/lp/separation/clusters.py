"""The sets of a single-linkage tree that stand well apart: the subtour cuts that clustered points are sure to need."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.lp.separation.components import Components
from pctsp.solvers.lp.separation.params import CLUSTERS


def clusters(costs: Floats, tails: Ints, heads: Ints) -> list[Mask]:
    """The clusters that these edges form, each as its side without the depot."""
    size, weights = len(costs), costs[tails, heads]
    order = np.argsort(weights, kind="stable")
    components, longest_link = Components(size), [0.0] * size
    found = []
    for tail, head, weight in zip(tails[order].tolist(), heads[order].tolist(), weights[order].tolist(), strict=True):
        parts = components.part_of[tail], components.part_of[head]
        if parts[0] == parts[1]:
            continue
        for part in parts:
            if (
                len(components.members[part]) >= CLUSTERS.least_nodes
                and weight > CLUSTERS.least_separation * longest_link[part]
            ):
                inside = np.zeros(size, dtype=bool)
                inside[components.members[part]] = True
                found.append(~inside if inside[0] else inside)
        longest_link[components.join(*parts)] = weight
    return found
