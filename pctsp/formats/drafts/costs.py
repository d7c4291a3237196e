"""The oddities of a cost matrix, treated and told in the same way whatever file it came from."""

import numpy as np

from pctsp.formats.options import ReadOptions
from pctsp.problem.arrays import LARGEST_NUMBER, Floats, Mask
from pctsp.problem.errors import InputError
from pctsp.problem.metrics import METRICS

# Programs write the largest value of their number type where there is no road.
_LARGEST_32_BIT = (2**31 - 1, 2**32 - 1)
_SMALLEST_64_BIT_LIMIT = 9e15  # JavaScript's largest safe integer; those of 64 bits and of floats lie above it
# A cost such as 99999 is pointed out if it is this many times the next largest.
_STAND_IN_RATIO = 20
FREE_TRAVEL = "are free travel; no_connection=0 makes them no connection."


def is_no_cost(values: Floats) -> Mask:
    """Where a number is neither a cost nor a sign for no connection."""
    return ((values < 0) & (values != -1)) | ((values > LARGEST_NUMBER) & (values < _SMALLEST_64_BIT_LIMIT))


def without_signs(values: Floats, options: ReadOptions, notices: list[str], *, is_exact: bool = False) -> Floats:
    """The same array, with NaN for each number that stands for no connection.

    With `is_exact`, every number that could be a cost is one.
    """
    signs = (values == -1) | ((values >= _SMALLEST_64_BIT_LIMIT) & (values < np.inf))
    if not is_exact:
        signs |= (values == _LARGEST_32_BIT[0]) | (values == _LARGEST_32_BIT[1])
    if signs.any():
        written = " or ".join(f"{sign:.10g}" for sign in np.unique(values[signs])[:3])
        notices.append(f"A cost of {written} was read as no connection.")
    if options.no_connection is not None:
        signs |= values == options.no_connection
    values[signs] = np.nan
    return values


def settled_costs(
    costs: Floats, options: ReadOptions, notices: list[str], *, may_be_half: bool = True, is_exact: bool = False
) -> Floats:
    """The matrix as an instance takes it. NaN is a cost that is not given."""
    np.fill_diagonal(costs, 0)
    costs = without_signs(costs, options, notices, is_exact=is_exact)
    if may_be_half and not options.one_way:
        costs = _mirrored(costs, notices)
    np.fill_diagonal(costs, 0)
    missing = np.isnan(costs)
    costs[missing] = np.inf
    if missing.any():
        share = f"{missing.sum():,} of the {costs.size - len(costs):,}"
        outcome = "legs there pass through other places" if options.shortest_paths else "those cannot be used"
        notices.append(f"No cost is given for {share} one-way connections, so {outcome}.")
    if free := np.count_nonzero(costs == 0) - len(costs):
        notices.append(free_travel_notice(int(free)))
    _point_out_stand_in(costs, notices)
    return costs


def free_travel_notice(count: int) -> str:
    return f"Costs of 0 between different nodes ({count:,}) {FREE_TRAVEL}"


def empty_half(costs: Floats) -> Mask | None:
    """The triangle that holds only blanks, or only padding zeros, while the other holds costs."""
    size = len(costs)
    if size < 2 or (costs[0, -1] > 0 and costs[-1, 0] > 0):
        return None
    lower = np.tri(size, k=-1, dtype=bool)
    for half, other in ((lower, lower.T), (lower.T, lower)):
        if np.isnan(costs[half]).all() and not np.isnan(costs[other]).all():
            return half
        if size > 2 and not (costs[half] > 0).any() and 2 * np.count_nonzero(costs[other] > 0) > other.sum():
            return half
    return None


def _mirrored(costs: Floats, notices: list[str]) -> Floats:
    half = empty_half(costs)
    if half is None:
        return costs
    if (costs[half] == 0).any():
        notices.append("One half of the cost matrix holds only zeros, so each cost holds in both directions.")
    else:
        notices.append("Only half of the cost matrix is filled in, so each cost holds in both directions.")
    return np.where(half, costs.T, costs)


def _point_out_stand_in(costs: Floats, notices: list[str]) -> None:
    largest = np.max(costs, where=costs < np.inf, initial=0)
    digits = f"{largest:.0f}"
    if len(digits) < 3 or digits.strip("9") not in ("", "1".ljust(len(digits), "0")):
        return
    next_largest = np.max(costs, where=costs < largest, initial=0)
    if largest > _STAND_IN_RATIO * next_largest > 0:
        notices.append(
            f"The cost {digits} is far above all others, and is still a cost; "
            f"no_connection={digits} makes it no connection."
        )


def find_metric(name: str) -> str:
    for metric in METRICS:
        if metric.casefold() == str(name).casefold().replace("-", "_"):
            return metric
    raise InputError(f"There is no metric {name!r}; choose from {', '.join(METRICS)}.")
