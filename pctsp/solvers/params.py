"""The tuning of the steps before and after every method."""

from typing import NamedTuple


class PresolveParams(NamedTuple):
    """When and how a problem is narrowed before a method sees it."""

    huge: float = 1e4  # an amount is huge above this many times a typical amount for each node
    most_rounds: int = 3  # of a first tour and what follows from it
    effort_per_node: int = 500  # of the local search, in each round
    # Generous estimates of the two steps, which are skipped where there is less time.
    reach_seconds_per_edge: float = 3e-8
    round_seconds_per_edge: float = 2e-7
    grace_seconds: float = 0.25  # by which the first step may pass the time limit
    most_edges_to_walk: int = 400_000  # in a search for dead ends, which a denser network hardly has
    edge_test_up_to: int = 2000  # nodes, for removing edges that the budget rules out, since that copies the costs


class ExplanationParams(NamedTuple):
    """The effort spent on explaining why there is no tour. All of it lies within the run's own time limit."""

    search_seconds: float = 2.0  # for each search that a sentence needs, and for narrowing a conflict
    feasibility_seconds: float = 0.5  # for each of the searches that narrow a conflict
    least_seconds_for_proof: float = 0.5  # that must be left for a heuristic to load the exact search and try it
    exact_up_to: int = 100  # nodes, for searching where the relaxation of the visits explains a conflict already
    branching_depth: int = 4  # in that relaxation
    most_narrowed: int = 20  # resources, in a conflict from that relaxation that is narrowed further
    shortest_paths_up_to: int = 500  # nodes, for trying whether the rules could be kept with shortest paths


PRESOLVE = PresolveParams()
EXPLANATION = ExplanationParams()
