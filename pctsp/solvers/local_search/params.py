"""The tuning of the local search. Numba compiles the default instances into the kernels as constants."""

from typing import NamedTuple


class NeighbourhoodParams(NamedTuple):
    """The candidate neighbours of a node, and the places at which a move tries it."""

    nearest: int = 7  # the number of neighbours that are a node's nearest
    outward: int = 3  # the number of further neighbours, which lead out of its cluster
    short_tour: int = 30  # on a tour with fewer stops, an insertion tries every place
    long_tour: int = 64  # on a tour with this many stops, an exchange tries only places beside neighbours
    few_partners: int = 12  # a node with fewer exchange partners is tried in the place of each
    longest_stretch: int = 25  # the most consecutive stops that one removal drops


class ChainParams(NamedTuple):
    """The size of the search for one Lin-Kernighan chain."""

    depth: int = 10  # the most steps of a chain
    breadth: tuple[int, int] = (4, 2)  # the steps tried at the first depths; deeper, only the best is


class PenaltyParams(NamedTuple):
    """How the evaluator prices the rules and their slack."""

    tight_nodes: int = 3  # a rule is tight when its slack is less than this many average nodes' worth
    negligible: float = 1e-3  # a penalty under this share of the median need not outweigh all travel
    learning_rate: float = 0.01  # the weight of each repair or kick in a price
    least_slope: float = 0.1  # slack in a soft rule is worth at least this share of its price
    spare_nodes: int = 2  # spare prize is worth its price only up to this many average nodes' worth
    price_range: float = 1e4  # the factor by which a price may move from its first value
    wasted_share: float = 0.1  # a small move is charged for this share of the slack, which is mostly wasted
    widest: float = 0.5  # at a round's start, a soft rule's price doubles when it is broken by this share
    narrowest: float = 0.08  # the same share at the end of the round


class KickParams(NamedTuple):
    """The random perturbations of the iterated local search."""

    small: int = 12  # the most nodes that a usual kick adds or drops
    large: int = 150  # the most that any kick does
    small_chance: float = 0.9
    bridge_chance: float = 0.8  # of a double bridge on a full tour; it falls with the share of nodes visited
    longest_walk: int = 30  # the most steps from neighbour to neighbour between two cuts of a double bridge
    cut_tries: int = 30  # the walks after which a double bridge gives up
    sparse_tour: int = 4  # with more nodes than this for each stop, cuts are drawn along the tour
    tries_per_node: int = 4  # the tries for each node of a cluster, since a try may meet only stops
    nearby_tries: int = 30  # the stops beside which the first node of a cluster is sought
    nearby_chance: float = 0.7  # that a cluster begins beside the tour
    nearest_chance: float = 0.7  # that a cluster grows to the nearest unvisited neighbour


class AnnealingParams(NamedTuple):
    """The temperatures of one round of simulated annealing, and its phase of soft rules."""

    hottest: float = 0.3  # the first temperature, as a share of the tour's mean edge
    longest_mean_edge: int = 10  # in short edges, so that one long or missing arc does not set the temperature
    cooling_steps: int = 20  # the fewest temperatures in a round
    soft_from: int = 10  # the fewest stops for soft rules; on a shorter tour a repair costs little
    soft_share: float = 0.85  # the share of a round with soft rules
    soft_heat: int = 2  # the factor on the temperature under soft rules
    hard_heat: float = 0.1  # the factor in the rest of that round
    choice_heat: float = 0.1  # under further resources, the first temperature in typical penalties, at least
    infeasible_temperature: float = 0.3  # in nodes of infeasibility, until the choice of nodes is feasible


class MissingArcParams(NamedTuple):
    """How the search removes missing arcs from a tour."""

    huge_cost: float = 1e5  # in short edges; a greatest cost above it is taken to mean a missing arc
    kick_chance: float = 0.8  # that a kick aims at a missing arc, if the tour has one
    kick_reach: int = 10  # such a kick begins at most this many stops before the arc
    step_cost: int = 3  # the short edges added to a missing arc for each real arc between its ends
    effort: int = 300  # for each node, of one attempt to remove the missing arcs
    landmarks: int = 6  # the number of nodes from which the distance between two others is estimated
    entries_at_once: int = 500_000  # the entries of the cost matrix that are filled between two looks at the clock


class ImproverParams(NamedTuple):
    """The schedule of rounds and restarts. Efforts are for each node."""

    most_suggestions: int = 4  # the most suggested tours that wait; older ones are dropped
    polish_effort: int = 100  # spent on a suggested tour
    round_effort: int = 300  # of the first round; a small instance gets less
    round_growth: float = 1.5  # a round's effort grows with this power of its number
    large: int = 1000  # above this many nodes, a restart without a coarse model cannot catch up


class RegionParams(NamedTuple):
    """The coarse models, and the race among their tours."""

    least_nodes: int = 300  # on fewer nodes, kicks are large enough to change the regions of a tour
    nearly_all: float = 0.95  # a tour with this share of the nodes has no regions to choose
    dense: float = 0.9  # the share of arcs that must exist for a coarse model
    starts: int = 4  # the tours in the first race; each later race has twice as many
    race_effort: int = 100  # for each node, of the first round of the first race
    model_sizes: tuple[int, int] = (80, 160)  # the range of a model's number of nodes
    model_effort: int = 200_000  # spent on each model
    noise: float = 0.5  # the share by which an edge may be lengthened at random, so that models differ
    path_factor: float = 1.15  # the ratio of a path through a cluster to its spanning tree
    centre_sample: int = 20  # about this many of a cluster's nodes are tried as its centre
    growth: float = 1.5  # the factor on the limit of a cluster's tree from one pass to the next


class EffortParams(NamedTuple):
    """Work is counted in effort, so that runs repeat. One unit is the work at one depth of a chain."""

    slice: int = 50_000  # the effort between two looks at the clock, some 10 ms
    longest_descent: int = 200_000  # the effort at which the descent from a random change is cut off
    kick: int = 4  # the effort of a kick, apart from its descent and the copy of the tour
    copied_nodes: int = 256  # this and each later field is the number of operations in one unit
    rewritten_nodes: int = 64
    scanned_nodes: int = 96
    insertions: int = 6
    places: int = 32
    stretches: int = 24
    exchange_places: int = 64
    exchanges: int = 12
    skipped_exchanges: int = 8  # these take as long as one that is evaluated


NEIGHBOURHOOD = NeighbourhoodParams()
LIN_KERNIGHAN = ChainParams()
PENALTY = PenaltyParams()
KICK = KickParams()
ANNEALING = AnnealingParams()
MISSING_ARCS = MissingArcParams()
IMPROVER = ImproverParams()
REGIONS = RegionParams()
EFFORT = EffortParams()
