"""The bounds of a problem's resources as rows of the relaxation, and cover cuts for what those rows let through.

A row may admit a tour that breaks its bound by a rounding error, and the searches check each tour exactly. A row never
cuts off a tour that keeps the bound.
"""

import math
import sys
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from pctsp.problem.arrays import Floats, Mask
from pctsp.problem.rules.rule import Resource
from pctsp.solvers.lp.cuts import Cut
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.normal.prize import PRIZE
from pctsp.solvers.precision import typical_leg_difference
from pctsp.solvers.reach import SUM_ERROR

# A term under this share of a row is lost in a solver's tolerances, so the row is relaxed by leaving it out.
NEGLIGIBLE_SHARE = 1e-6
# A row whose largest amount is in this range is not scaled, since SCIP derives more cuts from whole coefficients.
UNSCALED_AMOUNTS = (1.0, 1e4)


class SideConstraint(NamedTuple):
    """`visits @ y + travel * (costs @ x) >= least`."""

    resource: int  # its index in the problem
    visits: Floats
    travel: float  # never positive
    least: float
    unit: float  # the row is the resource's sum divided by this, which is negative for an upper bound


def side_constraints(problem: PrizeProblem, certain: Mask | None = None) -> list[SideConstraint]:
    """The rows for tours that visit all `certain` nodes, which by default are the required ones."""
    certain = problem.required if certain is None else certain
    return [row for index in range(len(problem.resources)) for row in _rows_of(problem, index, certain)]


def side_rows(constraints: list[SideConstraint], size: int, edge_costs: Floats) -> sparse.csr_array:
    """Their coefficients, over the visits and then the edges."""
    visits = sparse.csr_array(np.reshape([row.visits for row in constraints], (len(constraints), size)))
    travel = sparse.csr_array(np.reshape([row.travel for row in constraints], (len(constraints), 1)))
    return sparse.hstack((visits, travel @ sparse.csr_array(edge_costs[None])), format="csr").sorted_indices()


def indispensable(problem: PrizeProblem) -> Mask:
    """The required nodes, and those without which the others fall short of a lower bound."""
    needed = problem.required.copy()
    for resource in problem.resources:
        total = resource.sum_of_all
        needed |= resource.amounts > total - max(0.0, resource.least) + 4 * math.ulp(total)
    return needed


def has_ill_conditioned_rows(problem: PrizeProblem) -> bool:
    """Whether the usual differences between tours are below some row's tolerance, as beside a huge constant."""
    certain = indispensable(problem)
    for resource in problem.resources:
        if resource.travel:
            if resource.most < math.inf and typical_leg_difference(problem) < NEGLIGIBLE_SHARE * resource.most:
                return True
            continue
        amounts = resource.amounts[~certain & (resource.amounts > 0)]
        missing, room = _remaining_bounds(resource, certain)
        fitting = amounts[amounts <= room]
        if _differ_too_little(amounts, missing) or (fitting.sum() > room and _differ_too_little(fitting, room)):
            return True
    return False


def cover_cuts(problem: PrizeProblem, visited: Mask) -> list[Cut]:
    """A cut for each bound that these visits break whatever the legs are. The sums are compared exactly."""
    cuts = []
    for index, resource in enumerate(problem.resources):
        total = resource.sum_over(visited)
        if total < resource.least:
            # The separator already bounds the number of visits that the prize needs.
            cuts.append(_cover_of_skipped(resource, visited, extended=index != PRIZE))
        elif total > resource.most and not resource.travel:
            cuts.append(_cover_of_visited(resource, visited, problem.required))
    return cuts


def _rows_of(problem: PrizeProblem, index: int, certain: Mask) -> Iterator[SideConstraint]:
    """The rows of one resource. A bound that the visits cannot break has none."""
    resource = problem.resources[index]
    if resource.travel:
        if resource.most < math.inf:
            unit = -_power_of_two((resource.most or problem.typical_cost) / problem.size)
            yield SideConstraint(index, resource.amounts / unit, resource.travel / unit, resource.most / unit, unit)
        return
    amounts = np.where(certain, 0, resource.amounts)
    missing, room = _remaining_bounds(resource, certain)
    if missing > 0:
        yield _scaled_row(index, np.minimum(amounts, missing), missing, 1)
    # Nodes that cannot fit get a row of their own, so that their amounts do not set the scale of the others.
    too_large = amounts > room
    if too_large.any():
        yield SideConstraint(index, -too_large.astype(float), 0.0, 0.0, -math.inf)
    fitting = np.where(too_large, 0, amounts)
    if 0 <= room < fitting.sum():
        yield _scaled_row(index, fitting, room, -1)


def _remaining_bounds(resource: Resource, certain: Mask) -> tuple[float, float]:
    """The least and the most that the nodes which are not certain may add up to."""
    used = (-resource.amounts[certain & (resource.amounts > 0)]).tolist()
    missing, room = math.fsum([resource.least, *used]), math.fsum([resource.most, *used])
    if np.array_equal(resource.amounts, np.rint(resource.amounts)):
        return missing, room
    # A tour's sum is rounded before it is compared.
    return missing - math.ulp(resource.least), room + math.ulp(resource.most)


def _scaled_row(index: int, amounts: Floats, side: float, sign: int) -> SideConstraint:
    """`sign * (amounts @ y) >= sign * side`, with each negligible term at the value that helps most to satisfy it."""
    largest = amounts.max()
    negligible = amounts < NEGLIGIBLE_SHARE * largest
    if sign > 0:
        side -= math.fsum(amounts[negligible].tolist())
    unscaled = largest == 0 or UNSCALED_AMOUNTS[0] <= largest <= UNSCALED_AMOUNTS[1]
    unit = sign * (1.0 if unscaled else _power_of_two(largest / 100))
    return SideConstraint(index, np.where(negligible, 0, amounts) / unit, 0.0, side / unit, unit)


def _differ_too_little(amounts: Floats, side: float) -> bool:
    """Whether the usual excess of an amount over the smallest is negligible beside a row's right-hand side."""
    distinct = np.unique(amounts)
    if len(distinct) < 2:
        return False
    return bool(np.quantile(distinct[1:] - distinct[0], 0.25, method="lower") < NEGLIGIBLE_SHARE * side)


def _cover_of_skipped(resource: Resource, visited: Mask, *, extended: bool) -> Cut:
    """For visits that fall short: no tour skips all of the other nodes that could make up the rest.

    The `extended` cut also forbids skipping as many nodes from among those and all larger ones.
    """
    amounts = resource.amounts
    others = np.flatnonzero(~visited & (amounts > 0))
    others = others[np.argsort(amounts[others], kind="stable")]
    missing = resource.least - resource.sum_over(visited) - 4 * math.ulp(resource.least)
    cover = others[np.cumsum(amounts[others]) * (1 + SUM_ERROR) >= missing]
    largest = amounts[cover[-1]] if extended and len(cover) else math.inf
    nodes = np.union1d(cover, np.flatnonzero(amounts >= largest))
    return Cut("cover", (), nodes, 1.0, len(nodes) - len(cover) + 1.0)


def _cover_of_visited(resource: Resource, visited: Mask, required: Mask) -> Cut:
    """For visits that exceed the bound: an extended cover inequality on the fewest of them that still exceed it."""
    amounts, always = resource.amounts, np.flatnonzero(required)
    chosen = np.flatnonzero(visited & ~required)
    chosen = chosen[np.argsort(-amounts[chosen], kind="stable")]
    count = bisect_left(
        range(len(chosen)), True, key=lambda first: resource.sum_over(np.r_[always, chosen[:first]]) > resource.most
    )
    largest = amounts[chosen[0]] if count else math.inf
    return Cut(
        "cover", (), np.union1d(chosen[:count], np.flatnonzero(~required & (amounts >= largest))), -1.0, 1.0 - count
    )


def _power_of_two(amount: float) -> float:
    """A divisor near the amount that causes no rounding."""
    return 2.0 ** round(math.log2(max(amount, sys.float_info.min)))
