"""The tuning of the searches for cuts."""

from typing import NamedTuple


class SeparatorParams(NamedTuple):
    """Which cuts are sought, and when."""

    mean_from: int = 10  # a set with so many nodes that are visited nearly the most gets the mean of their cuts
    nearly_most: float = 0.9  # as a share of the set's largest y
    few_cuts: int = 5  # under this many subtour cuts in a round, combs are sought too
    few_combs: int = 10  # under this many, the next and slower search for them is made
    longest_wait: int = 10  # the most rounds for which a fruitless search is skipped


class SubtourParams(NamedTuple):
    """How many subtour cuts one round may find."""

    most_sets: int = 100  # in one search by minimum cuts; a graph gets a third of its vertices more
    most_nested: int = 10  # sets around one region


class InOutParams(NamedTuple):
    """In-out separation."""

    pulls: tuple[float, ...] = (0.2, 0.01)  # how far the point is moved toward the core, in the order tried
    core_tours: int = 8  # the tours whose mean is the core
    core_legs: int = 20_000  # of all those tours together, so a very large instance has fewer
    memory: float = 0.5  # the weight of the earlier solutions in their moving average
    least_edge_value: float = 1e-3  # an edge under this is dropped from that average
    least_violation: float = 0.03  # the last of a maximum flow takes the most paths


class ClusterParams(NamedTuple):
    """Which single-linkage clusters get a cut before the first LP."""

    least_nodes: int = 3
    least_separation: float = 1.3  # the way out of a cluster, over the longest link inside it


class CombParams(NamedTuple):
    """The search for blossoms and combs."""

    most_handles: int = 60  # in one search
    least_violation: float = 0.02  # of a comb that is kept
    merges_per_try: int = 6  # rounds of shrinking, each followed by a search


class ResourceCutParams(NamedTuple):
    """The cuts that follow from the minimum prize and from the budget."""

    least_violation: float = 0.01  # of a cut that is kept
    # How much a node's own visit counts against taking it into a growing set, in the order tried.
    visit_weights: tuple[float, ...] = (1.0, 0.5, 0.0)
    most_visits_up_to: int = 1000  # nodes; above, bounding the visits gains too little for a copy of the costs


class GroupCutParams(NamedTuple):
    """The cuts that follow from groups."""

    least_violation: float = 0.01  # of a cut that is kept


SEPARATOR = SeparatorParams()
SUBTOURS = SubtourParams()
IN_OUT = InOutParams()
CLUSTERS = ClusterParams()
COMBS = CombParams()
RESOURCE_CUTS = ResourceCutParams()
GROUP_CUTS = GroupCutParams()
