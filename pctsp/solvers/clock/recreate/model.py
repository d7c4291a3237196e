"""A problem as the kernels of ruin and recreate read it."""

from typing import NamedTuple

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
    required: Mask
    required_stops: Ints
    near: Ints  # for each node, those that it is quickest to go to and visit
    near_times: Floats  # of the leg and the visit
    timing: Timing
    start_time: float
    opens: Floats  # each node's earliest beginning
    closes: Floats  # and its latest
    # The positive amounts of the resources, node by node.
    first_amount: Ints
    resource_of: Ints
    amounts: Floats
    least: Floats
    most: Floats
    usual_amounts: Floats  # of each resource
    scarcity: Floats  # the greatest share of any resource's upper bound that a node takes


MODEL = record(
    Model,
    *[COSTS] * 4,
    FLOAT,
    FLOATS,
    MASK,
    INTS,
    INT_TABLE,
    FLOAT_TABLE,
    TIMING,
    FLOAT,
    FLOATS,
    FLOATS,
    INTS,
    INTS,
    *[FLOATS] * 5,
)


def build_model(problem: ClockProblem) -> Model:
    timing, resources = forward_timing(problem), problem.resources
    times_to = frozen(np.ascontiguousarray(problem.times.T))
    costs_to = frozen(np.ascontiguousarray(problem.costs.T)) if problem.travel_weight else times_to
    table = np.array([each.amounts for each in resources]).reshape(len(resources), problem.size)
    by_node = sparse.csr_array(table.T)
    least, most = (np.array([getattr(each, side) for each in resources], dtype=float) for side in ("least", "most"))
    earliest, latest = timing.windows[:, :, 0], timing.windows[:, :, 1]
    near = np.array([_nearest(row + problem.service) for row in problem.times])
    return Model(
        times=problem.times,
        times_to=times_to,
        costs=problem.costs if problem.travel_weight else problem.times,
        costs_to=costs_to,
        travel_weight=problem.travel_weight,
        prizes=np.array(problem.penalties),
        required=np.array(problem.required),
        required_stops=np.flatnonzero(problem.required[1:-1]) + 1,
        near=near,
        near_times=np.take_along_axis(problem.times, near, axis=1) + problem.service[near],
        timing=timing,
        start_time=float(problem.start_time),
        opens=earliest.min(axis=1, where=latest > -np.inf, initial=np.inf),
        closes=latest.max(axis=1),
        first_amount=by_node.indptr.astype(np.int64),
        resource_of=by_node.indices.astype(np.int64),
        amounts=by_node.data.astype(float),
        least=least,
        most=most,
        usual_amounts=np.array([np.median(row[row > 0]) if row.any() else 1.0 for row in table], dtype=float),
        scarcity=(table / np.where(most > 0, most, np.inf)[:, None]).max(axis=0, initial=0),
    )


def _nearest(times: Floats) -> Ints:
    count = max(1, int(RECREATE.near_share * len(times)))
    nearest = np.argpartition(times, count - 1)[:count]
    return nearest[np.argsort(times[nearest], kind="stable")]
