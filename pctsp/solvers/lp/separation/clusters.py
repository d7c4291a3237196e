"""The sets of a single-linkage tree that stand well apart: the subtour cuts that clustered points are sure to need."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from pctsp.problem.arrays import Floats, Ints, Mask

LEAST_NODES = 3
LEAST_SEPARATION = 1.3  # the way out of a cluster, over the longest link inside it


def clusters(costs: Floats, tails: Ints, heads: Ints) -> list[Mask]:
    """The clusters that these edges form, each as its side without the depot."""
    size = len(costs)
    weights = np.maximum(costs[tails, heads], np.finfo(float).tiny)  # SciPy takes a weight of 0 for no edge
    tree = minimum_spanning_tree(sparse.csr_array((weights, (tails, heads)), shape=(size, size))).tocoo()
    members = [[node] for node in range(size)]
    owner, longest_link = np.arange(size), np.zeros(size)
    found = []
    for link in np.argsort(tree.data, kind="stable"):
        smaller, larger = sorted((owner[tree.row[link]], owner[tree.col[link]]), key=lambda part: len(members[part]))
        for part in (smaller, larger):
            if len(members[part]) >= LEAST_NODES and tree.data[link] > LEAST_SEPARATION * longest_link[part]:
                found.append(owner != part if owner[0] == part else owner == part)
        owner[members[smaller]] = larger
        members[larger] += members[smaller]
        longest_link[larger] = tree.data[link]
    return found
