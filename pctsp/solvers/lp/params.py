"""The tuning of the relaxation and of the search trees."""

from typing import NamedTuple


class RelaxationParams(NamedTuple):
    """How the relaxation gains columns and loses rows."""

    idle_rounds: int = 2  # the rounds for which a cut may be slack before it is dropped
    drop_at_once: int = 10  # the fewest idle cuts that are worth a change of the basis
    new_edges_per_node: int = 4  # in one round of pricing


class RootParams(NamedTuple):
    """The loop of cutting and pricing."""

    price_every: int = 6  # rounds
    price_after_iterations: float = 0.5  # for each node; so many take some ten times as long as pricing
    rounds_before_in_out: int = 2  # in-out separation is slower than a minimum cut
    progress_rounds: int = 10  # the rounds over which progress is measured


class GroupParams(NamedTuple):
    """Which sets of nodes count as groups."""

    largest_needed_share: float = 0.5  # of all nodes; that the tour enters a larger set says almost nothing
    most_nodes_share: float = 0.5  # with more of the nodes in groups, the searches are tuned for groups


class EliminationParams(NamedTuple):
    """How the edges of a tree are chosen by reduced cost."""

    all_edges_up_to: int = 1000  # nodes; above, each node's list of edges is cut short before they are compared
    least_edges_per_node: int = 3  # with fewer, a tour would seldom exist


class TreeParams(NamedTuple):
    """Separation in SCIP's tree."""

    rounds_before_in_out: int = 2  # at each node
    root_comb_tries: int = 2  # the searches for general combs in each round at depth 0


class CheckedTreeParams(NamedTuple):
    """The tree that verifies its LP solver's bounds."""

    cut_rounds: int = 8  # at a node whose solution is still fractional, before it is split
    # The nodes that may be split although their LP failed, or gave a tour without the bound to close it. Ties could
    # make them countless, so later ones are left undecided.
    most_doubtful_nodes: int = 3000
    rescale_at: int = 1000  # the factor by which the best value falls before the model is scaled again


class RegionParams(NamedTuple):
    """How a region is chosen for branching."""

    least_share: float = 0.05  # of the solution that enters a region, and of that which does not
    least_score: float = 1.0  # the smaller of those shares, times the visits there; under it, SCIP branches
    most_centres: int = 60  # of the balls that are tried
    least_depth: float = 0.9  # the unvisited nodes just beyond a region join it, if at least this share as far away


class RoundingParams(NamedTuple):
    """How a fractional solution is rounded to a tour."""

    levels: tuple[float, float] = (0.05, 0.95)  # the threshold on y is drawn between these
    noise: float = 0.2  # added to each edge's x, so that the same solution gives different tours


class TimeSliceParams(NamedTuple):
    """How long HiGHS and SCIP may run between two checks for a request to stop, in seconds."""

    highs_longest: float = 0.5
    highs_shortest: float = 0.02
    scip_first: float = 2.0
    scip_growth: float = 1.3  # a factor after each LP that was broken off, so that a long one ends at last


RELAXATION = RelaxationParams()
ROOT = RootParams()
GROUPS = GroupParams()
ELIMINATION = EliminationParams()
TREE = TreeParams()
CHECKED_TREE = CheckedTreeParams()
REGIONS = RegionParams()
ROUNDING = RoundingParams()
TIME_SLICES = TimeSliceParams()
