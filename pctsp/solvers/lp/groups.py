"""The sets of nodes of which every tour visits at most one, or at least one, as the bounds of the resources imply."""

import math
from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints, Mask, frozen
from pctsp.problem.rules.minimum_prize import MinimumPrize
from pctsp.problem.rules.rule import Resource
from pctsp.solvers.lp.params import GROUPS
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.normal.prize import LENGTH
from pctsp.solvers.params import PRESOLVE


class Group(NamedTuple):
    """Nodes that are not required. Groups may overlap."""

    members: Ints
    at_most_one: bool
    at_least_one: bool


def find_groups(problem: PrizeProblem) -> list[Group]:
    """The groups that follow from single resources. The prize and the length have cuts of their own."""
    exclusive: dict[tuple[int, ...], None] = {}
    needed: dict[tuple[int, ...], None] = {}
    for resource in problem.resources[LENGTH + 1 :]:
        if isinstance(resource.rule, MinimumPrize):
            continue
        nodes = np.flatnonzero((resource.amounts > 0) & ~problem.required)
        nodes = nodes[np.argsort(resource.amounts[nodes], kind="stable")]
        base = resource.amounts[problem.required & (resource.amounts > 0)].tolist()
        if len(members := _exclusive_nodes(resource, base, nodes)) > 1:
            exclusive[tuple(sorted(members.tolist()))] = None
        if 1 < len(members := _needed_nodes(resource, base, nodes)) <= GROUPS.largest_needed_share * problem.size:
            needed[tuple(sorted(members.tolist()))] = None
    return [Group(np.array(key), key in exclusive, key in needed) for key in exclusive | needed]


def membership(groups: list[Group], size: int) -> Mask:
    """A row for each group, which is true at its members."""
    table = np.zeros((len(groups), size), dtype=bool)
    for row, group in zip(table, groups, strict=True):
        row[group.members] = True
    return table


def contraction(groups: list[Group], size: int) -> Ints:
    """Each node's vertex, where the nodes of an at-most-one group share one, unless an earlier group holds them.

    Vertices are numbered in the order of their first nodes.
    """
    first, taken = np.arange(size), np.zeros(size, dtype=bool)
    for group in groups:
        if group.at_most_one:
            members = group.members[~taken[group.members]]
            first[members], taken[members] = members[:1], True
    return np.unique(first, return_inverse=True)[1]


def are_mostly_grouped(problem: PrizeProblem, groups: list[Group]) -> bool:
    """Whether the choice within groups is the main part of the problem."""
    return bool(membership(groups, problem.size).any(axis=0).mean() > GROUPS.most_nodes_share)


def without_inner_edges(problem: PrizeProblem) -> PrizeProblem:
    """The same problem with no connection between two nodes of which at most one is visited.

    A very large problem keeps its costs, and there the cuts rule those edges out.
    """
    exclusive = [group.members for group in find_groups(problem) if group.at_most_one]
    if not exclusive or problem.size > PRESOLVE.edge_test_up_to:
        return problem
    costs = problem.costs.copy()
    for members in exclusive:
        costs[np.ix_(members, members)] = np.inf
    np.fill_diagonal(costs, problem.costs.diagonal())
    return replace(problem, costs=frozen(costs))


def _exclusive_nodes(resource: Resource, base: list[float], nodes: Ints) -> Ints:
    """The last of the nodes, which are sorted by amount, of which any two exceed the upper bound with the `base`."""
    amounts = resource.amounts[nodes].tolist()
    pairs = range(len(nodes) - 1)
    return nodes[bisect_left(pairs, True, key=lambda at: math.fsum(base + amounts[at : at + 2]) > resource.most) :]


def _needed_nodes(resource: Resource, base: list[float], nodes: Ints) -> Ints:
    """The last of the sorted nodes, without which the others and the `base` fall short of the lower bound."""
    amounts = resource.amounts[nodes].tolist()
    enough = bisect_left(range(len(nodes) + 1), True, key=lambda at: math.fsum(base + amounts[:at]) >= resource.least)
    return nodes[enough - 1 :] if enough else nodes[:0]
