"""A problem as the kernels of ruin and recreate read it."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from pctsp.problem.arrays import Floats, Ints, Mask, frozen
from pctsp.solvers.clock.params import RECREATE
from pctsp.solvers.clock.timing import TIMING, Timing, forward_timing
from pctsp.solvers.kernel import COSTS, FLOAT, FLOAT_TABLE, FLOATS, INT_TABLE, INTS, MASK, record
from pctsp.solvers.normal import ClockProblem


class Model(NamedTuple):
    times: Floats
    times_to: Floats  # transposed, so that both legs at a node lie in one row each
    costs: Floats
    costs_to: Floats
    travel_weight: float
    prizes: Floats  # what a visit saves: the penalties of the normal form
    is_stop: Mask
    required: Mask
    required_stops: Ints
    near: Ints  # for each node, those that it is quickest to go to and visit
    near_times: Floats  # of the leg and the visit
    timing: Timing  # with the windows of each day after those of the day before
    ready: Floats  # [day, state of the breaks]
    opens: Floats  # [day, node]: the earliest beginning
    closes: Floats  # and the latest
    # The stops' positive amounts of the resources, node by node. A resource has a slot for its sum, or one a day.
    first_amount: Ints
    first_slot: Ints
    is_daily: Ints
    amounts: Floats
    least: Floats  # of each slot, less what the origins and the sink add to it
    most: Floats
    usual_amounts: Floats
    scarcity: Floats  # the greatest share of any resource's upper bound that a node takes


MODEL = record(
    Model,
    *(*[COSTS] * 4, FLOAT, FLOATS, MASK, MASK, INTS, INT_TABLE, FLOAT_TABLE),
    *(TIMING, FLOAT_TABLE, FLOAT_TABLE, FLOAT_TABLE),
    *(*[INTS] * 3, *[FLOATS] * 5),
)


def build_model(problem: ClockProblem) -> Model:
    timing = forward_timing(problem, problem.days)
    times_to = frozen(np.ascontiguousarray(problem.times.T))
    costs_to = frozen(np.ascontiguousarray(problem.costs.T)) if problem.travel_weight else times_to
    earliest, latest = timing.windows[:, :, 0], timing.windows[:, :, 1]
    near = np.array([_nearest(row + problem.service) for row in problem.times])
    return Model(
        times=problem.times,
        times_to=times_to,
        costs=problem.costs if problem.travel_weight else problem.times,
        costs_to=costs_to,
        travel_weight=problem.travel_weight,
        prizes=np.array(problem.penalties),
        is_stop=problem.is_stop,
        required=np.array(problem.required),
        required_stops=np.flatnonzero(problem.required & problem.is_stop),
        near=near,
        near_times=np.take_along_axis(problem.times, near, axis=1) + problem.service[near],
        timing=timing,
        ready=np.array([day.ready for day in problem.days], dtype=float),
        opens=earliest.min(axis=1, where=latest > -np.inf, initial=np.inf).reshape(-1, problem.size),
        closes=latest.max(axis=1).reshape(-1, problem.size),
        **_resources(problem),
    )


def _resources(problem: ClockProblem) -> dict[str, Any]:
    resources = [*problem.resources, *problem.daily_resources]
    ends = [[~problem.is_stop]] * len(problem.resources)  # for each resource and slot, the nodes that always count
    ends += [[np.array([day.origin, problem.sink]) for day in problem.days]] * len(problem.daily_resources)
    slots = [(each, each.sum_over(nodes)) for each, by_slot in zip(resources, ends, strict=True) for nodes in by_slot]
    table = np.array([each.amounts for each in resources]).reshape(-1, problem.size) * problem.is_stop
    by_node, widths = sparse.csr_array(table.T), np.array(list(map(len, ends)), dtype=np.int64)
    usual = np.array([np.median(row[row > 0]) if row.any() else 1.0 for row in table], dtype=float)
    totals = np.array([each.most or np.inf for each in resources], dtype=float) * widths
    return {
        "first_amount": by_node.indptr.astype(np.int64),
        "first_slot": (np.cumsum(widths) - widths)[by_node.indices],
        "is_daily": (by_node.indices >= len(problem.resources)).astype(np.int64),
        "amounts": by_node.data.astype(float),
        "least": np.array([each.least - fixed for each, fixed in slots], dtype=float),
        "most": np.array([each.most - fixed for each, fixed in slots], dtype=float),
        "usual_amounts": np.repeat(usual, widths),
        "scarcity": (table / totals[:, None]).max(axis=0, initial=0),
    }


def _nearest(times: Floats) -> Ints:
    count = max(1, int(RECREATE.near_share * len(times)))
    nearest = np.argpartition(times, count - 1)[:count]
    return nearest[np.argsort(times[nearest], kind="stable")]
