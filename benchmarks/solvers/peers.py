"""Other solvers, as a script that imports nothing of ours: OR-Tools and highspy cannot share a process.

Usage: python peers.py PEER ARRAYS.npz SECONDS. Prints the tour, whether it is proven, and the seconds, as JSON.
Costs are whole numbers and the depot is node 0. With a budget, the objective is the prize.
Building the model is not timed.
"""

import json
import sys
import time
from typing import Any

import numpy as np

Answer = tuple[list[int] | None, bool, float]


def skipping_costs(data: Any) -> Any:
    """What leaving each node out costs. Under a budget, one unit of prize outweighs all the travel there can be."""
    return data["prizes"] * (int(data["budget"]) + 1) if "budget" in data else data["penalties"]


def cp_sat_solver(seconds: float) -> Any:
    """CP-SAT with the settings of every comparison."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    solver.parameters.linearization_level = 2
    return solver


def cp_sat(data: Any, seconds: float) -> Answer:
    """A circuit in which a skipped node takes its self-loop."""
    from ortools.sat.python import cp_model

    costs, prizes, model = data["costs"].copy(), data["prizes"].tolist(), cp_model.CpModel()
    np.fill_diagonal(costs, data["penalties"])
    arcs = {(i, j): model.new_bool_var("") for i, j in np.ndindex(costs.shape) if i or j}
    model.add_circuit([(i, j, used) for (i, j), used in arcs.items()])
    model.add(sum(prizes[i] * arcs[i, i] for i in range(1, len(costs))) <= sum(prizes) - int(data["min_prize"]))
    cost = cp_model.LinearExpr.weighted_sum(list(arcs.values()), [int(costs[arc]) for arc in arcs])
    if "budget" in data:
        model.add(cost <= int(data["budget"]))
        model.minimize(sum(prizes[i] * arcs[i, i] for i in range(1, len(costs))))
    else:
        model.minimize(cost)
    solver = cp_sat_solver(seconds)
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, False, solver.wall_time
    following, tour = {i: j for (i, j), used in arcs.items() if solver.boolean_value(used)}, [0]
    while following[tour[-1]]:
        tour.append(following[tour[-1]])
    return tour, status == cp_model.OPTIMAL, solver.wall_time


def routing(data: Any, seconds: float) -> Answer:
    """Guided local search from the nearest-neighbour tour of all nodes, or under a budget from the depot alone."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    costs, prizes = data["costs"], data["prizes"].tolist()
    nodes = pywrapcp.RoutingIndexManager(len(costs), 1, 0)
    model = pywrapcp.RoutingModel(nodes)
    transits = model.RegisterTransitMatrix(costs.tolist())
    model.SetArcCostEvaluatorOfAllVehicles(transits)
    if "budget" in data:
        model.AddDimension(transits, 0, int(data["budget"]), True, "length")
    for node, penalty in enumerate(skipping_costs(data).tolist()[1:], 1):
        model.AddDisjunction([nodes.NodeToIndex(node)], penalty)
    if data["min_prize"]:
        model.AddDimension(model.RegisterUnaryTransitVector(prizes), 0, sum(prizes), True, "prize")
        model.GetDimensionOrDie("prize").CumulVar(model.End(0)).SetMin(int(data["min_prize"]))
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(int(1000 * seconds))
    model.CloseModelWithParameters(settings)
    tour, waiting = [0], np.arange(len(costs)) > 0
    while waiting.any() and "budget" not in data:
        tour.append(int(np.where(waiting, costs[tour[-1]], np.inf).argmin()))
        waiting[tour[-1]] = False
    first = model.ReadAssignmentFromRoutes([[nodes.NodeToIndex(node) for node in tour[1:]]], True)
    started = time.perf_counter()
    found = model.SolveFromAssignmentWithParameters(first, settings)
    if found is not None:
        tour, index = [], model.Start(0)
        while not model.IsEnd(index):
            tour.append(nodes.IndexToNode(index))
            index = found.Value(model.NextVar(index))
    return tour, False, time.perf_counter() - started


def py_vrp(data: Any, seconds: float) -> Answer:
    """One vehicle and optional clients, whose prize is our penalty. It has no minimum prize."""
    import pyvrp

    costs, values, vehicle = data["costs"], data["penalties"], pyvrp.VehicleType(1)
    if "budget" in data:
        # PyVRP penalises excess distance by a bounded weight, so prizes are scaled only to ten times the budget.
        values = data["prizes"] * max(1, 10 * int(data["budget"]) // int(data["prizes"].sum()))
        vehicle = pyvrp.VehicleType(1, max_distance=int(data["budget"]))
    clients = [pyvrp.Client(node, prize=int(values[node]), required=False) for node in range(1, len(costs))]
    places = [pyvrp.Location(x, y) for x, y in data["points"].tolist()]
    problem = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [vehicle], [costs], [costs * 0])
    result = pyvrp.solve(problem, pyvrp.stop.MaxRuntime(seconds), seed=1, collect_stats=False)
    visits = [stop.idx + 1 for route in result.best.routes() for stop in route if stop.is_client()]
    return [0, *visits], False, result.runtime


if __name__ == "__main__":
    peer = {"cp-sat": cp_sat, "routing": routing, "pyvrp": py_vrp}[sys.argv[1]]
    print(json.dumps(peer(dict(np.load(sys.argv[2])), float(sys.argv[3]))))
