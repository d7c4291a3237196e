"""The tuning of the TSPPP's methods. Kernels take the default instances as constants."""

from typing import NamedTuple


class StartParams(NamedTuple):
    """The first tours."""

    work_per_pair: int = 20  # the effort of the search for a short tour, for each pair of nodes
    most_work_per_node: int = 2000  # the limit on that effort, for each node
    assignment_seconds: float = 2e-9  # an assignment takes at most about this times the cube of the size
    short_delay: float = 0.1  # the seconds by which an assignment may overrun the time limit


class IteratedParams(NamedTuple):
    """The iterated local search."""

    patience_per_node: int = 2  # the kicks without a better tour before a restart
    third_cut_neighbours: int = 3  # the neighbours that a block swap tries for its loose end
    longest_kicked_share: float = 0.1  # of the tour, in each of the two blocks that a kick exchanges
    work_at_once: int = 1_000_000  # about this many sums are updated between two looks at the clock
    short_block: int = 3  # blocks of up to this many nodes are tried whatever their neighbours, as in Or-opt


class AnnealingParams(NamedTuple):
    """Simulated annealing. Temperatures count in the geometric mean of a short edge and the prizes' spread."""

    first_temperature: float = 0.9
    last_temperature: float = 0.25
    temperatures: int = 50  # their number in the first cooling; it doubles with every second cooling
    most_doublings: int = 4
    steps_per_pair: int = 16  # the moves at each temperature, for each pair of nodes
    hopeless_loss: int = 12  # a loss of more temperatures than this is refused without a random draw
    neighbours: int = 12  # the number of nodes that a move may join a node to
    fewest_nodes: int = 8
    most_nodes: int = 150  # a cooling's time grows with the fourth power of the size
    most_spread: int = 15  # in short edges; with a wider spread, the best assignment is the better start
    exchange_below: float = 0.5  # a draw from 0 to 1 picks the move by these three limits
    two_opt_before_below: float = 0.625
    two_opt_after_below: float = 0.75  # a higher draw picks a block swap


class TabuParams(NamedTuple):
    """Tabu search. A brief search gives an exact method its first tour."""

    moves_at_once: int = 2_000_000  # the moves evaluated between two looks at the clock
    block_moves_per_node: int = 100  # about this many are evaluated in each step
    block_neighbours: int = 5  # the number of nodes that a block swap may join a node to
    dense_block_share: float = 0.1  # the share of stages with block moves, where most positions have own prizes
    first_tours: int = 3  # the number of first tours that are searched from
    return_after: int = 20  # the stages without a better tour after which the walk returns to its best
    restart_after: int = 200  # the stages after which it restarts from the run's best tour
    restart_kicks: tuple[int, int] = (2, 12)  # the fewest kicks of a restart, and one more than the most
    kick_reach: int = 25  # a double bridge cuts the tour within this many positions either way
    kicks_per_node: int = 1  # of the iterated local search after each stage
    brief_moves: int = 8  # the moves of a brief search, for each node
    brief_share: float = 0.2  # the share of the time that a brief search may take


class BranchAndCutParams(NamedTuple):
    """Branch-and-cut, and the share of one core's time that tabu search gets beside it."""

    most_layers: int = 12  # the most positions that get a layer of their own
    bc_share: float = 0.15  # tabu search's share in `bc`
    auto_share: float = 0.5  # its share in `auto`
    nearly_proven_share: float = 0.08  # its share once the gap is small, when the tour is mostly optimal
    nearly_proven: float = 0.01  # the gap that counts as small
    patience_per_node: int = 100  # the moves without a better tour, where no proof is tried
    root_comb_tries: int = 2
    root_patience: float = 1e-4  # the share of the gap that the root must go on closing
    columns_per_node: int = 8  # in the first tree of the layered model
    column_growth: int = 3  # the factor on the columns from one tree to the next


class VolumeParams(NamedTuple):
    """The volume algorithm. A step's length is a factor times the distance to the goal."""

    first_factor: float = 0.1
    least_factor: float = 1e-4
    most_factor: float = 2.0
    growth: float = 1.1  # multiplies the factor after a success
    shrinkage: float = 0.66  # multiplies it after `failures_to_shrink` failures in a row
    failures_to_shrink: int = 10
    least_squared_length: float = 0.01  # of a direction, so that one near zero does not give a huge step


class WalkTreeParams(NamedTuple):
    """Branch-and-bound on the Lagrangian relaxation by walks."""

    largest: int = 300  # the most nodes, since the legs grow with the cube of the size
    most_open_bytes: float = 300e6  # for the open branches; beyond it, the search goes depth first
    branch_overhead_bytes: int = 400
    legs_at_once: int = 20_000_000  # the legs scanned between two looks at the clock
    core: float = 0.55  # the core has the legs within this share of the gap; with fewer, the bound stalls
    least_for_core: int = 3000  # the fewest legs for which a core is used
    root_share: float = 0.02  # the weight of each new walk in the root's means, from which cuts are separated
    node_share: float = 0.1  # the same weight in the other nodes of the tree
    overshoot: float = 0.05  # the ascent aims this many short edges beyond the best tour, so as to reach it
    root_stalls: int = 2  # the root ends after this many rounds in a row without progress
    root_progress: float = 0.01  # the share of the gap that such a round must close
    least_use: float = 0.01  # separation ignores an arc that the mean walk uses less
    least_violation: float = 0.1  # of a new cut, since the mean walk is only near an LP solution
    bursts: int = 4  # the most bursts of ascent in a node of the tree
    burst_steps: int = 60
    burst_progress: float = 0.1  # the share of the gap that a burst must close for another to follow


class BeamParams(NamedTuple):
    """The beam search for tours within the walk tree."""

    every: int = 200  # the nodes of the tree between two searches
    most_width: int = 1000
    work: int = 3_000_000  # the width times the square of the size
    full_up_to: int = 16  # up to this many nodes, the beam holds every partial tour, which is a proof
    full_width: int = 52_000  # the width that this takes
    steps_per_tour: int = 8  # there is room for this many successors of each partial tour, on average


STARTS = StartParams()
ITERATED = IteratedParams()
ANNEALING = AnnealingParams()
TABU = TabuParams()
BRANCH_AND_CUT = BranchAndCutParams()
VOLUME = VolumeParams()
WALK_TREE = WalkTreeParams()
BEAM_SEARCH = BeamParams()
