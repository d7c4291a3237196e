"""The tuning of the solvers on the clock."""

from typing import NamedTuple


class RecreateParams(NamedTuple):
    """One step of ruin and recreate. Kernels read these."""

    longest_string: int = 12  # of all the strings that one step removes, together
    longest_string_over_days: int = 18
    most_strings: int = 3
    seed_on_route: float = 0.3  # the chance that a step ruins around a stop, and not around any node
    string_anywhere: float = 0.3  # the chance that a further string lies anywhere on the route
    forced_seed: float = 0.3  # the chance that the node around which the route was ruined is inserted first
    noise: float = 0.9  # the most by which chance may lower a gain, as a share
    near_share: float = 0.2  # of the nodes; a gap that more could reach is screened against all
    noise_stretches: int = 10_000
    blink_every: int = 200  # gaps, of which one is overlooked
    stale: float = 1.001  # a node whose burden has grown by this factor since it was screened waits for its turn again
    least_gain: float = 1e-9  # in usual gains, as are the next three
    required_gain: float = 1e12
    least_expense: float = 0.02  # in usual gains
    scarcity_price: float = 30  # the most that a whole resource costs, in usual gains
    sum_error: float = 1e-14  # in usual amounts
    least_violation: float = 0.5  # of a resource, where a missing required stop counts 1


class SearchParams(NamedTuple):
    """The annealing runs. Temperatures and prices are in usual gains, and lengths in steps for each node."""

    hot: float = 0.6
    reheated: float = 0.4
    warm: float = 0.27
    cold: float = 0.06
    first_length: int = 3
    growth: float = 1.02  # of the length, from each run to the next
    longest: int = 50
    population: int = 8
    similar_from: float = 0.8  # the share of their legs that two routes have in common
    first_routes: int = 5  # that are built anew, before any are crossed
    # The chances of each kind of start. The rest are crosses.
    suggested: float = 0.3
    new: float = 0.15
    again: float = 0.15  # a member is annealed once more, hotter and for longer
    again_length: int = 4  # times the length of other runs
    whole_days: float = 0.6  # the chance that a cross takes whole days
    anchors: int = 2
    anchor_prize: float = 20
    time_price: float = 0.3  # of a usual stop's time, in a route's score
    time_beside_travel: float = 0.1  # the same in an insertion, where travel has a cost of its own
    usual_neighbours: int = 5
    legs_in_a_gain: float = 2
    first_violation_price: float = 10
    violation_prices: tuple[float, float] = (2, 1e12)
    price_change: float = 1.5
    feasible_share: float = 0.5  # of the steps, below which the price of a violation rises
    slice_work: int = 5_000_000  # in one call of the kernel


class LabellingParams(NamedTuple):
    first_memory: int = 4  # the nearest nodes that each node remembers at first
    walks: int = 20  # the best walks of a pass, along whose cycles the memory grows
    most_bytes: int = 600_000_000  # for the labels of one pass
    time_bins: int = 128  # for each node, in the tables that reject a label before it is made
    most_table_cells: int = 4_000_000
    largest: int = 1500  # nodes, beyond which the bound comes from the relaxation alone
    slice_work: int = 1_000_000  # arcs and labels looked at in one call of the kernel
    seconds_per_arc: float = 1e-6  # a generous estimate for setting up the first pass
    work_per_pass: int = 50_000  # for setting it up
    multipliers_from: int = 4  # required stops, for which Lagrangian multipliers are sought
    multiplier_passes: int = 150
    multiplier_patience: int = 5
    momentum: float = 0.5
    least_step: float = 0.01
    first_capacity: int = 4096
    most_arc_tests: int = 20_000_000  # arcs times required stops


class ExactParams(NamedTuple):
    """How `auto` and `bc` divide their work."""

    first_work_per_arc: int = 2000  # of ruin and recreate, before the labelling begins
    most_first_work: int = 100_000_000
    first_labelling_work: int = 40_000_000  # before the relaxation and further threads
    labelling_first: int = 20  # nodes, up to which it has a turn before the relaxation
    labelling_first_with_windows: int = 400
    search_patience: float = 4  # the heuristic keeps an even share for this many times the steps to its last gain
    search_work_per_label_work: float = 3  # that takes about the same time
    least_search_share: float = 0.2
    relaxation_share: float = 0.5  # of the time that is left
    most_relaxation_seconds: float = 60
    last_patience: int = 120  # annealing runs, once no proof is in reach
    shortening_steps_per_stop: int = 200


class DaysParams(NamedTuple):
    """Branch-and-price for several days."""

    columns: int = 30  # the most that one pass adds
    sparse_arcs: int = 10  # at each node, in the quick passes that give no bound
    sparse_from: int = 40  # nodes
    tail: float = 0.1  # of the gap that a branch leaves open; its bound may stay this far from the master's value
    memory_rounds: int = 2  # in each branch, after which it may be split though its solution has cycles
    smoothing: float = 0.6  # the share of the duals with the best bound so far in those that are priced
    first_artificial_cost: float = 20  # in usual amounts
    artificial_growth: float = 30
    least_artificial_flow: float = 1e-9
    dearest: float = 1e9  # that an artificial column may become, as a multiple of the worst tour's value
    whole_count_from: float = 0.02
    whole_from: float = 1e-6  # a flow this close to 0 or 1 counts as whole
    work_per_column: int = 30  # of the master, in each round


DAYS = DaysParams()
EXACT = ExactParams()
RECREATE = RecreateParams()
SEARCH = SearchParams()
LABELLING = LabellingParams()
