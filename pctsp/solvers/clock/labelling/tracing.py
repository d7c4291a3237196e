"""Turns the labels of a pass into the steps of a trace, for the lesson on time windows."""

import math
from typing import Any

import numpy as np

from pctsp.solvers.clock.labelling.labels import walk_of
from pctsp.solvers.clock.labelling.passes import Pass
from pctsp.solvers.clock.timing import first_beginning
from pctsp.solvers.normal import ClockProblem
from pctsp.solvers.run import Run


def trace_labels(problem: ClockProblem, run: Run, search: Pass) -> None:
    """Adds a step for each way to extend a kept label of a forward pass, which says what became of it.

    The kernel forgets what it rejects, so the reason is found again here. Breaks are left aside.
    """
    assert run.trace is not None
    labels, timing = search.labels, search.graph.timing
    kept = labels.kept[: min(search.counters.kept, run.trace.most_of_a_kind)].tolist()
    all_kept = labels.pool[labels.kept[: search.counters.kept]]

    def facts(walk: np.ndarray, time: float) -> dict[str, Any]:
        path = problem.nodes[walk].tolist()
        return {"node": path[-1], "path": path, "time": time, "prize": math.fsum(problem.instance.prizes[path])}

    for number in kept:
        label, walk = labels.pool[number], walk_of(labels, number)
        for node in np.setdiff1d(np.arange(1, problem.sink), walk).tolist():
            arrival = label.time + problem.times[label.node, node]
            time = first_beginning(timing.windows, node, arrival) + problem.service[node]
            cost = label.cost + problem.travel_weight * problem.costs[label.node, node] - search.graph.rewards[node]
            here = all_kept["node"] == node
            better = np.flatnonzero(here & (all_kept["time"] <= time) & (all_kept["cost"] <= cost))
            outcome: dict[str, Any] = {"fate": "bounded"}
            if not time <= search.graph.leaves_by.reshape(problem.size, -1)[node].max():
                outcome, time = {"fate": "late"}, arrival + problem.service[node] if time == math.inf else time
            elif (here & (all_kept["parent"] == number)).any():
                outcome = {"fate": "kept"}
            elif len(better):
                rival = int(labels.kept[better[0]])
                outcome = {"fate": "dominated", "by": facts(walk_of(labels, rival), float(labels.pool[rival].time))}
            if arrival < math.inf:
                run.step("label", arrival=float(arrival), **facts(np.append(walk, node), float(time)), **outcome)
