"""The tuning of the heuristics that users cannot set. Kernels take the default instances as constants."""

from typing import NamedTuple


class OperatorParams(NamedTuple):
    """The steps that all the heuristics share."""

    insertions_at_once: int = 50  # the insertions of a construction between two looks at the clock
    feasibility_effort: int = 2000  # for each node, of the search for a feasible tour where greedy repair fails
    centre_effort: int = 5000  # for each node, of the strong search from a promising centre, at most
    highest_threshold: float = 0.5  # as a share of the interval; the papers' can exceed the interval


class VnsParams(NamedTuple):
    """When variable neighbourhood search ends. The papers give no such counts."""

    strong_passes: int = 3  # the passes over the neighbourhoods without a gain, with our descent
    paper_passes: int = 30  # the same with the papers' descents, which are cheaper and gain less often
    tries_per_triple: int = 1  # as published, the shakes without a gain for each triple of nodes
    most_tries: int = 150_000  # the limit on those shakes


class PaperEffortParams(NamedTuple):
    """The effort of the papers' moves, in the unit of the local search."""

    shake: int = 10  # the effort of one shake
    insertions: int = 16  # this and each later field is the number of operations in one unit
    removals: int = 8
    reversals: int = 16
    stops: int = 2


class PopulationParams(NamedTuple):
    """The population training algorithm."""

    elite: float = 0.2  # the share of the population from which bases are drawn
    planned_generations: int = 100  # the first value of the paper's RG, unless iterations are limited
    published_generations: int = 2000  # the same as published, where runs are long
    largest: int = 1000
    fewest_blocks: int = 2  # of a crossover
    most_blocks: int = 4


class TabuParams(NamedTuple):
    """Tabu search for the PCTSP."""

    swap_partners: int = 8  # the number of unvisited nodes that are tried in exchange for every stop
    return_after: int = 10  # the stages without a better tour after which the walk returns to its best
    most_kicks: int = 10  # the most further kicks on a return; each return without a gain adds one
    node_steps: int = 50_000  # nodes times steps between two looks at the clock
    nodes_per_pass: int = 50  # for each so many nodes, a step's exchanges take as long as its other moves


class StageParams(NamedTuple):
    """The stages of adaptive tabu search. Two stages stagnate by the paper's inequality 23."""

    lengths: tuple[int, int] = (50, 100)  # the range of moves in a stage, before its factor
    flat: float = 0.05  # stagnating stages have means that differ by at most this share
    calm: float = 0.2  # and a coefficient of variation of at most this


OPERATORS = OperatorParams()
VNS = VnsParams()
PAPER_EFFORT = PaperEffortParams()
POPULATION = PopulationParams()
TABU = TabuParams()
STAGES = StageParams()
