"""Exact search for the TSPPP: a tabu start, then the model that suits the prizes."""

import threading
from collections.abc import Callable
from contextlib import nullcontext

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.heuristics.stopping import Rounds
from pctsp.solvers.heuristics.tabu_stages import adaptive_search, stages
from pctsp.solvers.local_search.graph import neighbours
from pctsp.solvers.lp.relaxation import Certificate
from pctsp.solvers.lp.root import Root
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.mip.background import in_background, second_core
from pctsp.solvers.normal import PriorityProblem, PrizeProblem
from pctsp.solvers.priority.exact.layers import layer_depths, search_layers
from pctsp.solvers.priority.exact.walk_tree import LARGEST, WalkTree
from pctsp.solvers.priority.heuristics.starts import by_assignment
from pctsp.solvers.priority.heuristics.tabu import PriorityWalk
from pctsp.solvers.run import Run

MOST_LAYERS = 12
NEARLY_PROVEN, LAST_SHARE = 0.01, 0.08  # within this gap, tabu search gets only this share of the time


def solve(problem: PriorityProblem, run: Run) -> None:
    _with_tabu(problem, run, 0.15, threaded=False)


def auto(problem: PriorityProblem, run: Run, *, threads: int) -> None:
    _with_tabu(problem, run, 0.5, threaded=second_core(threads))


def _with_tabu(problem: PriorityProblem, run: Run, share: float, *, threaded: bool) -> None:
    """Tabu search goes first, and then gets `share` of the time, or a thread."""
    apart, done = False, threading.Event()
    part = run.for_part(problem, lambda: done.is_set() if apart else run.over())
    with run.phase("Tabu search"):
        walk = PriorityWalk(problem, part, strong=True)
        rounds = Rounds(part, 0, 0)
        tabu = stages(walk, part, rounds)
        while rounds.count < 8 * problem.size and run.seconds < 0.2 * run.time_limit and next(tabu, None):
            pass

    def nearly_proven() -> bool:
        return run.value - run.bound < NEARLY_PROVEN * abs(run.value + problem.offset)

    def beside() -> None:
        started = run.seconds
        next(tabu, None)
        if nearly_proven():  # A busy second thread slows the first, by the interpreter lock and a shared core.
            done.wait((run.seconds - started) / LAST_SHARE)

    def turn(places: Floats | None = None) -> None:
        if places is not None and walk.wants_start:
            walk.suggest(by_assignment(places))
        due = LAST_SHARE if nearly_proven() else share
        while not threaded and run.phases["Tabu search"] < due * run.seconds and not run.over():
            with run.phase("Tabu search"):
                next(tabu, None)

    apart = threaded
    with in_background(beside, done) if threaded else nullcontext():
        in_reach = _prove(problem, run, walk, turn)
    if not in_reach:
        run.notes.append(f"With so many nodes and prizes no proof is tried: that stops at {LARGEST} nodes.")
        walk.run = run
        adaptive_search(walk, run, 0, 100 * problem.size)


def _prove(problem: PriorityProblem, run: Run, walk: PriorityWalk, turn: Callable[..., None]) -> bool:
    """False where the instance is too large for either model, and only has its bound."""
    plain = problem.without_prizes(problem.costs)
    most_extras = float(problem.extras[np.arange(problem.size), by_assignment(problem.extras)].sum())
    run.raise_bound(np.partition(problem.costs, 1, axis=1)[:, 1].sum() - most_extras)
    certificate = _travel_bound(plain, run, walk, most_extras, turn)
    if certificate is None or run.over():
        return True
    separator, layers = Separator(plain, run), sum(layer_depths(problem))
    run.details.update(cuts=separator.counts, nodes=0)
    if layers <= min(MOST_LAYERS, problem.size // 4):
        with run.phase("Tree search"):
            search_layers(problem, separator, certificate, turn)
    elif problem.size <= LARGEST:
        WalkTree(problem, separator, certificate.cuts, turn).search()
    else:
        return False
    return True


def _travel_bound(
    plain: PrizeProblem, run: Run, walk: PriorityWalk, most_extras: float, turn: Callable[[], None]
) -> Certificate | None:
    """The root relaxation of the plain TSP. No tour travels less, and none wins more than the best assignment."""
    part = run.for_part(plain)

    def after_round(_: int) -> None:
        run.raise_bound(part.bound - most_extras)
        turn()

    with run.phase("Root relaxation"):
        root = Root(Separator(plain, part), neighbours(walk.sequence.costs), walk.best.copy())
        root.on_round = after_round
        certificate = root.tighten(combs=2, patience=1e-4)
    run.raise_bound(part.bound - most_extras)
    return certificate
