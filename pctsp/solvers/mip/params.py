"""The tuning of branch-and-cut, of the heuristics that are built on it, and of the compact models."""

from typing import NamedTuple


class AutoParams(NamedTuple):
    """How `auto` divides the work between the local search and the relaxation."""

    even_share_at: int = 425  # the nodes at which, on one core, the local search gets as much work as the LP
    # Under this many nodes, both threads are in Python so often that waiting for each other makes proofs a quarter
    # slower.
    second_thread_from: int = 300


class ProofParams(NamedTuple):
    """Which searches a proof uses, by the number of nodes."""

    # From this many nodes, the first tree looks only for tours within a share of the gap. It is far smaller, it raises
    # the bound, and when the best tour so far is well off, it finds and proves the optimum.
    aim_low_from: int = 150
    first_aim: float = 0.35  # that share
    # From this many nodes, SCIP's quicker tree goes first even where it cannot give the proof, to find the best tour.
    always_scip_from: int = 40
    split_from: int = 100  # under this many nodes, SCIP's own branching on regions is quicker than a root for each part
    enumerate_up_to: int = 17  # nodes, where the rows are ill-conditioned


class SparseSearchParams(NamedTuple):
    """When the priced root stops, and how many edges its trees get."""

    edges_per_node: int = 40  # in a tree that should hold every edge that could matter
    most_edges: int = 20_000
    # With no local search there is no good tour by which to remove edges, so a large instance's tree begins with few.
    unguided_edges_per_node: int = 6
    unguided_from: int = 100  # nodes
    subtour_patience: float = 0.01  # the root goes on while ten rounds close this share of the gap
    comb_patience: float = 0.05
    large_comb_patience: float = 0.005  # a tree does little on a large instance, so there the root goes on longer
    large_from: int = 1500  # nodes
    comb_tries: int = 2  # the searches for general combs in each round


class SplitParams(NamedTuple):
    """Splitting an instance on regions before any tree is built."""

    # A branch is split on a region whose score is at least this much plus a share of all visits, if its tree would hold
    # more than so many edges a node. Each part is priced again, and keeps fewer edges.
    score: float = 2.0
    share: float = 0.01
    above_edges: int = 10
    # With this gap and a region of the next share, cutting would only tail off, so the branch is split at once.
    early_gap: float = 0.05
    early_share: float = 0.05
    pause_from: int = 1000  # the nodes from which the branches' roots take turns
    most_lead: float = 0.15  # the share of the gap by which one branch's bound may then lead the others
    most_starts: float = 0.5  # the share of all nodes next to a dummy depot, up to which the first stop is split on


class PrimalParams(NamedTuple):
    """The local search's share of the work beside the relaxation. Turns are counted in its effort."""

    potential_weight: float = 0.85  # at full weight the potentials prune moves that the cuts' duals would have paid for
    wide_gap: float = 0.005  # under this gap there is little left to find, and the share falls toward the least
    least_share: float = 0.15
    # The most before the root has guided the search. More finds no better tours, and delays the first good bound.
    unguided_share: float = 0.5
    # Above this share the instance is large: its root takes long, and the search first has to choose its regions. So it
    # gets a long first turn, and this share until the root guides it.
    large_share: float = 2.0
    large_first_turn_per_node: int = 2000
    least_turn_per_node: int = 200
    root_turns: int = 3  # roundings of the root's solution, each with a turn


class RelaxAndFixParams(NamedTuple):
    """Relax-and-fix."""

    edges_per_node: int = 3  # in a pass, unless as published
    first_aim: float = 1 / 3  # of the way from the bound to the best tour
    first_share: float = 0.5  # the most of the remaining time for a pass's first solve
    published_first_share: float = 0.8  # as published there is no other tour to fall back on
    most_cut_slack: float = 0.5  # of a cut that the later solves start with
    most_tree_nodes: int = 40  # in a later solve that has a solution; as published, the search is complete


class DivingParams(NamedTuple):
    """Guided diving."""

    edges_per_node: int = 8  # in a dive's tree, unless as published


class ShorteningParams(NamedTuple):
    """The search for the shortest of the best tours, where travel is free."""

    exact_up_to: int = 25  # nodes
    exact_seconds: float = 2.0
    effort_per_node: int = 3000  # of the local search, on larger instances


class FlowModelParams(NamedTuple):
    """The prize-flow models."""

    # What a node adds to the flow is its prize, scaled into this range. A node without a prize must load something too,
    # or such nodes could form a subtour that carries no flow.
    least_load: int = 1
    most_load: int = 100
    first_tour_effort: int = 2000  # of the local search, for each node


class CompactSearchParams(NamedTuple):
    """How a compact model is built and solved within the time limit."""

    interior_point_from: int = 10_000  # variables; there it is several times quicker than the simplex method
    variables_at_once: int = 5000  # that are added between two looks at the clock
    entries_at_once: int = 20_000  # the same for the entries of rows
    entries_per_row: int = 10  # what a row itself counts as
    # SCIP heeds no clock while it sets up a search or frees a model. Each takes about this share of the time to build
    # it.
    setup_share: float = 0.3
    freeing_share: float = 0.2


AUTO = AutoParams()
PROOF = ProofParams()
SPARSE = SparseSearchParams()
SPLIT = SplitParams()
PRIMAL = PrimalParams()
RELAX_AND_FIX = RelaxAndFixParams()
DIVING = DivingParams()
SHORTENING = ShorteningParams()
FLOW_MODELS = FlowModelParams()
COMPACT_SEARCH = CompactSearchParams()
