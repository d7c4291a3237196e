"""Times proofs with one place of each group, by `auto` and by CP-SAT in turn. Exits 1 if their answers conflict.

python -m benchmarks.limits
python -m benchmarks.limits --seconds 60 --seeds 1 2 3 --places 100

It needs OR-Tools, which is no dependency of the project: pip install ortools.
"""

import argparse
import itertools
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import pctsp
from benchmarks.solvers.peers import cp_sat_solver
from benchmarks.solvers.runs import Outcome, ours
from pctsp.problem.arrays import Floats, Ints

PLACES_PER_GROUP = 5
SIDE = 1000  # of the square that holds the places
LAYOUTS = ("scattered", "clustered")
GOALS = ("travel", "prize")
# Set orienteering's budget, as a multiple of SIDE times the root of the number of groups. It is roughly half of the
# shortest tour through all groups.
BUDGETS = {"scattered": 0.2, "clustered": 0.35}


def clustered_groups(costs: Floats, count: int) -> Ints:
    """The clustering of Fischetti, Salazar and Toth: centres as far apart as possible, and each node to its nearest."""
    centres = [int(costs[0].argmax())]
    while len(centres) < count:
        centres.append(int(costs[centres].min(axis=0).argmax()))
    return costs[centres].argmin(axis=0)


def grouped_instance(places: int, layout: str, goal: str, seed: int) -> pctsp.Instance:
    """A depot and random places. "travel" visits exactly one of each group, and "prize" at most one in a budget."""
    random, count = np.random.default_rng(seed), places // PLACES_PER_GROUP
    points = random.integers(0, SIDE, (places + 1, 2))
    costs = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    groups = clustered_groups(costs[1:, 1:], count) if layout == "clustered" else random.permutation(places) % count
    groups = np.r_[-1, groups]
    limits = [pctsp.Limit(1.0 * (groups == each), 1, 1 if goal == "travel" else None) for each in range(count)]
    if goal == "travel":
        return pctsp.Instance(costs, limits=limits)
    prizes = np.r_[0, random.integers(1, 101, count)[groups[1:]]]
    budget = round(BUDGETS[layout] * SIDE * math.sqrt(count))
    return pctsp.Instance(costs, prizes=prizes, objective="prize", budget=budget, limits=limits)


def cp_sat(instance: pctsp.Instance, seconds: float) -> Outcome:
    """A circuit in which a skipped node takes its self-loop, with no arcs within a group. Building it is not timed."""
    from ortools.sat.python import cp_model

    model, member = cp_model.CpModel(), np.array([limit.amounts > 0 for limit in instance.limits])
    legs = {(tail, head): model.new_bool_var("") for tail, head in np.argwhere(~(member.T @ member)).tolist()}
    del legs[0, 0]
    visits = {node: model.new_bool_var("") for node in range(1, instance.size)}
    model.add_circuit([(*leg, used) for leg, used in legs.items()] + [(at, at, ~used) for at, used in visits.items()])
    add_group = model.add_at_most_one if instance.maximise else model.add_exactly_one
    for row in member:
        add_group(visits[node] for node in np.flatnonzero(row).tolist())
    travel = cp_model.LinearExpr.weighted_sum(list(legs.values()), [int(instance.costs[leg]) for leg in legs])
    if instance.maximise:
        model.add(travel <= int(instance.budget))
        model.maximize(sum(int(instance.prizes[node]) * used for node, used in visits.items()))
    else:
        model.minimize(travel)
    solver = cp_sat_solver(seconds)
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(None, False, solver.wall_time)
    return Outcome(round(solver.objective_value), status == cp_model.OPTIMAL, solver.wall_time)


def cp_sat_apart(instance: pctsp.Instance, seconds: float) -> Outcome:
    """In a process that never loads highspy, which cannot share one with OR-Tools."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(cp_sat, instance, seconds).result()


def conflict(instance: pctsp.Instance, outcomes: list[Outcome]) -> bool:
    """Whether one tour is better than what another solver has proven to be the best."""
    values = [each.objective for each in outcomes if each.objective is not None]
    best = (max if instance.maximise else min)(values, default=None)
    return any(each.proven and each.objective != best for each in outcomes)


def cells(outcome: Outcome) -> tuple[str, str]:
    value = "none" if outcome.objective is None else f"{outcome.objective:g}"
    return value, f"{outcome.seconds:.2f}" if outcome.proven else "no proof"


def speedup(auto: Outcome, peer: Outcome) -> str:
    return f"{'' if peer.proven else 'over '}{peer.seconds / auto.seconds:.0f}" if auto.proven else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=12, help="the time limit of each solve")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--places", type=int, nargs="+", default=[100, 200])
    parser.add_argument("--layouts", nargs="+", choices=LAYOUTS, default=LAYOUTS)
    parser.add_argument("--goals", nargs="+", choices=GOALS, default=GOALS)
    given, conflicts = parser.parse_args(), 0
    header = ("Places", "Groups", "Goal", "Seed", "auto", "Proof (s)", "CP-SAT", "Proof (s)", "Times as fast")
    print("|", " | ".join(header), "|\n" + "| --- " * len(header) + "|")
    for places, goal, layout, seed in itertools.product(given.places, given.goals, given.layouts, given.seeds):
        instance = grouped_instance(places, layout, goal, seed)
        auto, peer = ours(instance, "auto", given.seconds), cp_sat_apart(instance, given.seconds)
        conflicts += conflict(instance, [auto, peer])
        row = (places, f"{len(instance.limits)} {layout}", goal, seed, *cells(auto), *cells(peer), speedup(auto, peer))
        print("|", " | ".join(map(str, row)), "|", flush=True)
    sys.exit(f"The answers conflict on {conflicts} instances." if conflicts else 0)


if __name__ == "__main__":
    main()
