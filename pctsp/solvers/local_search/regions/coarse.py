"""A small model of a large problem, in which each node stands for a cluster.

Which regions a tour serves is hard to change by small kicks. On the model, the same kicks move whole regions.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, frozen
from pctsp.solvers.kernel import FLOAT, FLOATS, INT, INTS, helper, kernel
from pctsp.solvers.local_search.evaluator.resources import merged_resources
from pctsp.solvers.local_search.graph import Graph
from pctsp.solvers.local_search.params import REGIONS
from pctsp.solvers.normal import PrizeProblem


class Model(NamedTuple):
    problem: PrizeProblem
    members: list[Ints]  # of each cluster, nearest to its centre first

    def expanded(self, clusters: Ints) -> Ints:
        """A rough tour through all nodes of these clusters."""
        return np.concatenate([self.members[cluster] for cluster in clusters])


def coarsened(problem: PrizeProblem, graph: Graph, size: int, random: np.random.Generator) -> Model:
    """A model of about `size` nodes. The depot and the closing nodes stay by themselves."""
    labels, trees = _clusters(problem, graph, size, random)
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    members = [_from_centre(graph.costs, nodes) for nodes in members]

    required = np.bincount(labels, problem.required) > 0
    coarse = replace(
        problem,
        costs=_costs_between(problem, members, REGIONS.path_factor * trees),
        nodes=np.arange(len(members)),
        penalties=np.where(required, 0, np.bincount(labels, problem.penalties)),
        resources=merged_resources(problem, labels),
        required=required,
        closing=tuple(labels[list(problem.closing)].tolist()),
    )
    return Model(coarse, members)


def _clusters(problem: PrizeProblem, graph: Graph, size: int, random: np.random.Generator) -> tuple[Ints, Floats]:
    """Each node's cluster, and each cluster's tree length: Kruskal's algorithm with a limit on that, which grows."""
    tails, heads, lengths = np.indices(graph.near.shape)[0], graph.near, graph.near_costs
    alone = [0, *problem.closing]
    usable = ~np.isin(tails, alone) & ~np.isin(heads, alone)
    tails, heads, lengths = tails[usable], heads[usable], lengths[usable]
    order = np.argsort(lengths * (1 + REGIONS.noise * random.random(len(lengths))))
    tails, heads, lengths = tails[order], heads[order], lengths[order]
    labels, trees = np.arange(problem.size), np.zeros(problem.size)
    _merge(tails, heads, lengths, size, problem.typical_cost, labels, trees)
    roots, labels = np.unique(labels, return_inverse=True)
    return labels, trees[roots]


@helper
def _root(parents: Ints, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@kernel(INTS, INTS, FLOATS, INT, FLOAT, INTS, FLOATS)
def _merge(tails: Ints, heads: Ints, lengths: Floats, size: int, limit: float, parents: Ints, trees: Floats) -> None:
    """Leaves each node's root in `parents`: the first node of its cluster."""
    count, refused = len(parents), True
    while refused and count > size:
        refused = False
        for edge in range(len(tails)):
            tail, head = _root(parents, tails[edge]), _root(parents, heads[edge])
            if tail == head or count == size:
                continue
            merged = trees[tail] + trees[head] + lengths[edge]
            if merged > limit:
                refused = True
            else:
                parents[max(tail, head)] = min(tail, head)
                trees[min(tail, head)] = merged
                count -= 1
        limit *= REGIONS.growth
    for node in range(len(parents)):
        parents[node] = _root(parents, node)


def _from_centre(costs: Floats, nodes: Ints) -> Ints:
    sample = nodes[:: 1 + len(nodes) // REGIONS.centre_sample]
    centre = sample[np.argmin(costs[np.ix_(sample, sample)].sum(axis=1))]
    return nodes[np.argsort(costs[centre, nodes], kind="stable")]


def _costs_between(problem: PrizeProblem, members: list[Ints], inside: Floats) -> Floats:
    """From centre to centre, or if that is more, the gap between two clusters and half of the path through each."""
    centres = np.array([nodes[0] for nodes in members])
    from_centres = problem.costs[centres]
    # [cluster, other]: the node of the other that is nearest to the cluster's centre
    facing = np.column_stack([nodes[np.argmin(from_centres[:, nodes], axis=1)] for nodes in members])
    gaps = problem.costs[facing.T, facing]
    costs = np.maximum(from_centres[:, centres], gaps + (inside[:, None] + inside) / 2)
    np.fill_diagonal(costs, 0)
    return frozen(costs)
