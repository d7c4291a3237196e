"""The tuning of the solvers on the clock."""

from typing import NamedTuple


class RecreateParams(NamedTuple):
    """One step of ruin and recreate. Kernels read these."""

    longest_string: int = 12  # of all the strings that one step removes, together
    most_strings: int = 3
    seed_on_route: float = 0.3  # the chance that a step ruins around a stop, and not around any node
    string_anywhere: float = 0.3  # the chance that a further string lies anywhere on the route
    forced_seed: float = 0.3  # the chance that the node around which the route was ruined is inserted first
    all_candidates_up_to: int = 120  # stops; of more, only some are proposed in each step
    neighbours: int = 40
    candidates_per_stop: int = 2
    candidates_anywhere: int = 5
    noise: float = 0.5  # the most by which chance may lower a priority, as a share
    blink_every: int = 100  # places, of which one is overlooked
    greedy: float = 0.5  # the chance that priorities are brought up to date after each insertion
    stale: float = 0.999  # a priority that has fallen below this share of itself is ranked again
    idle_stop: float = 0.3  # the chance that a node with no prize is tried, since it may be a short cut
    required_appeal: float = 1e9
    least_expense: float = 0.02  # in usual gains
    scarcity_price: float = 30  # the most that a whole resource costs, in usual gains
    least_violation: float = 0.5  # of a resource, where a missing required stop counts 1
    work_per_stop: int = 10  # of the route, in each step


class SearchParams(NamedTuple):
    """The annealing runs. Temperatures and prices are in usual gains, and lengths in steps for each node."""

    hot: float = 0.6
    reheated: float = 0.4
    warm: float = 0.2
    cold: float = 0.03
    first_length: int = 5
    growth: float = 1.5
    longest: int = 200
    population: int = 8
    time_price: float = 0.1  # of a usual stop's time, in a route's score
    time_beside_travel: float = 0.1  # the same in an insertion, where travel has a cost of its own
    usual_neighbours: int = 5
    legs_in_a_gain: float = 2
    first_violation_price: float = 10
    violation_prices: tuple[float, float] = (2, 1e12)
    price_change: float = 1.5
    feasible_share: float = 0.5  # of the steps, below which the price of a violation rises
    slice_work: int = 1_000_000  # places tried in one call of the kernel


class LabellingParams(NamedTuple):
    first_memory: int = 4  # the nearest nodes that each node remembers at first
    walks: int = 20  # the best walks of a pass, along whose cycles the memory grows
    most_bytes: int = 600_000_000  # for the labels of one pass
    time_bins: int = 128  # for each node, in the tables that reject a label before it is made
    most_table_cells: int = 4_000_000
    largest: int = 2000  # nodes, beyond which the bound comes from the relaxation alone
    slice_work: int = 1_000_000  # arcs and labels looked at in one call of the kernel
    multipliers_from: int = 4  # required stops, for which Lagrangian multipliers are sought
    multiplier_passes: int = 150
    multiplier_patience: int = 5
    momentum: float = 0.5
    least_step: float = 0.01
    first_capacity: int = 4096
    most_arc_tests: int = 20_000_000  # arcs times required stops


RECREATE = RecreateParams()
SEARCH = SearchParams()
LABELLING = LabellingParams()
