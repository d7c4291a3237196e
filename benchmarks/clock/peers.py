"""Other solvers on the orienteering problem with time windows, as a script that imports nothing of ours.

Usage: python peers.py PEER ARRAYS.npz SECONDS. Prints the days' tours end to end, whether they are proven, and the
seconds, as JSON. All numbers are whole, the depot is node 0, and each row of `windows` is a node, its earliest and its
latest beginning. Building the model is not timed.
"""

import json
import sys
import time
from typing import Any

import numpy as np

Answer = tuple[list[int] | None, bool, float]


def py_vrp(data: Any, seconds: float) -> Answer:
    """A vehicle a day. A node has an optional client for each window, of which at most one is visited."""
    import pyvrp

    times, windows, day = data["times"], data["windows"].tolist(), int(data["day"])
    # PyVRP penalises lateness by a bounded weight, so a usual prize is scaled only to the length of the day.
    prizes = data["prizes"] * max(1, day // int(np.median(data["prizes"])))
    members = {node: np.flatnonzero(data["windows"][:, 0] == node).tolist() for node in range(len(times))}
    grouped = [node for node, clients in members.items() if len(clients) > 1]
    clients = [
        pyvrp.Client(
            node,
            service_duration=int(data["service"][node]),
            tw_early=earliest,
            tw_late=latest,
            prize=int(prizes[node]),
            required=False,
            group=grouped.index(node) if node in grouped else None,
        )
        for node, earliest, latest in windows
    ]
    groups = [pyvrp.ClientGroup(members[node], required=False) for node in grouped]
    places, vehicles = [pyvrp.Location(0, 0) for _ in times], [pyvrp.VehicleType(int(data["days"]), tw_late=day)]
    problem = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], vehicles, [times], [times], groups)
    result = pyvrp.solve(problem, pyvrp.stop.MaxRuntime(seconds), seed=1, collect_stats=False)
    routes = [[0, *(windows[stop.idx][0] for stop in route if stop.is_client())] for route in result.best.routes()]
    return [node for route in routes for node in route] or [0], False, result.runtime


def routing(data: Any, seconds: float) -> Answer:
    """Guided local search, with a dimension for time and a disjunction for each node. It takes one window a node."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    times, day, days = data["times"], int(data["day"]), int(data["days"])
    nodes = pywrapcp.RoutingIndexManager(len(times), days, 0)
    model = pywrapcp.RoutingModel(nodes)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(times.tolist()))
    model.AddDimension(model.RegisterTransitMatrix((times + data["service"][:, None]).tolist()), day, day, True, "time")
    for node, earliest, latest in data["windows"].tolist():
        model.GetDimensionOrDie("time").CumulVar(nodes.NodeToIndex(node)).SetRange(earliest, latest)
        model.AddDisjunction([nodes.NodeToIndex(node)], int(data["prizes"][node]) * day * days)
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(int(1000 * seconds))
    started, tour = time.perf_counter(), []
    found = model.SolveWithParameters(settings)
    for vehicle in range(days if found is not None else 0):
        index = model.Start(vehicle)
        while not model.IsEnd(index):
            tour.append(nodes.IndexToNode(index))
            index = found.Value(model.NextVar(index))
    return tour or None, False, time.perf_counter() - started


def cp_sat(data: Any, seconds: float) -> Answer:
    """A circuit in which a skipped node takes its self-loop, and a beginning for each node. It takes one day."""
    from ortools.sat.python import cp_model

    model, steps = cp_model.CpModel(), (data["times"] + data["service"][:, None]).tolist()
    windows = {node: (earliest, latest) for node, earliest, latest in data["windows"].tolist()}
    begins = {node: model.new_int_var(*window, "") for node, window in windows.items()}
    leaves, arrives = begins | {0: 0}, begins | {0: int(data["day"])}
    windows[0] = (0, int(data["day"]))
    pairs = [(i, j) for i in windows for j in windows if i != j and windows[i][0] + steps[i][j] <= windows[j][1]]
    arcs, visits = {pair: model.new_bool_var("") for pair in pairs}, {node: model.new_bool_var("") for node in begins}
    model.add_circuit([(*arc, used) for arc, used in arcs.items()] + [(at, at, ~used) for at, used in visits.items()])
    for (i, j), used in arcs.items():
        model.add(leaves[i] + steps[i][j] <= arrives[j]).only_enforce_if(used)
    model.add(sum(steps[i][j] * used for (i, j), used in arcs.items()) <= int(data["day"]))
    model.maximize(sum(int(data["prizes"][node]) * used for node, used in visits.items()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, False, solver.wall_time
    following, tour = {i: j for (i, j), used in arcs.items() if solver.boolean_value(used)}, [0]
    while following[tour[-1]]:
        tour.append(following[tour[-1]])
    return tour, status == cp_model.OPTIMAL, solver.wall_time


if __name__ == "__main__":
    peer = {"cp-sat": cp_sat, "routing": routing, "pyvrp": py_vrp}[sys.argv[1]]
    print(json.dumps(peer(dict(np.load(sys.argv[2])), float(sys.argv[3]))))
