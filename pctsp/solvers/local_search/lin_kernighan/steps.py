"""The four steps by which a Lin-Kernighan chain moves the free end of its path: what each gains, and how it is taken.

- flip: join the end to a node of the path, and reverse what follows (symmetric costs only)
- shift: join the end to a node of the path, and splice the loop so formed back in, unreversed (3-opt)
- extend: go on to a node that is not on the path
- drop: take the end off the path
"""

from typing import NamedTuple

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import helper, inlined
from pctsp.solvers.local_search.evaluator.cost_evaluator import Totals, plus, travel_change
from pctsp.solvers.local_search.evaluator.prices import Prices, priced
from pctsp.solvers.local_search.graph import Graph
from pctsp.solvers.local_search.lin_kernighan.open_path import (
    Spot,
    append_piece,
    append_reversed,
    append_stretch,
    clear,
    end_of,
    following,
    previous,
    start_of,
)
from pctsp.solvers.local_search.moves import joining, leaving
from pctsp.solvers.local_search.tour import Tour

FLIP, SHIFT, EXTEND, DROP = range(4)


class PathState(NamedTuple):
    """A path's free end, and how the path differs from the tour."""

    end: int
    gain: float  # in travel, at the prices of the rules
    change: Totals


class ChainStep(NamedTuple):
    kind: int
    joined: Spot  # the node to which the end is joined; for a drop, the end itself
    entry: Spot  # for a shift, where the path enters the loop
    reached: PathState


@inlined
def flip_gain(graph: Graph, state: PathState, link: float, joined: int, end: int) -> PathState:
    """`link` is the cost of the new edge to `joined`, whose follower becomes the `end`."""
    cut = graph.costs[joined, end]
    return PathState(end, state.gain - link + cut, plus(state.change, travel_change(link - cut)))


@inlined
def shift_gain(graph: Graph, state: PathState, saved: float, entry: int, end: int) -> PathState:
    """`saved` is the cut before the joined node less both new edges. The node before `entry` becomes the `end`."""
    cut = graph.costs[end, entry]
    return PathState(end, state.gain + saved + cut, plus(state.change, travel_change(-saved - cut)))


@inlined
def extend_gain(graph: Graph, tour: Tour, prices: Prices, state: PathState, link: float, end: int) -> PathState:
    change = joining(graph, tour, end, link)
    return PathState(end, state.gain - priced(prices, change), plus(state.change, change))


@inlined
def drop_gain(graph: Graph, tour: Tour, prices: Prices, state: PathState, end: int) -> PathState:
    change = leaving(graph, tour, state.end, -graph.costs[end, state.end])
    return PathState(end, state.gain - priced(prices, change), plus(state.change, change))


@helper
def _flip(path: Ints, target: Ints, joined: Spot) -> None:
    append_stretch(target, path, start_of(path), joined)
    append_reversed(target, path, following(path, joined))


@helper
def _shift(path: Ints, target: Ints, joined: Spot, entry: Spot) -> None:
    append_stretch(target, path, start_of(path), previous(path, joined))
    append_stretch(target, path, entry, end_of(path))
    append_stretch(target, path, joined, previous(path, entry))


@helper
def _extend(path: Ints, target: Ints, joined: Spot) -> None:
    append_stretch(target, path, start_of(path), end_of(path))
    append_piece(target, joined.place, joined.place)


@helper
def _drop(path: Ints, target: Ints) -> None:
    append_stretch(target, path, start_of(path), previous(path, end_of(path)))


@helper
def take_step(path: Ints, target: Ints, kind: int, joined: Spot, entry: Spot) -> None:
    """Writes into `target` what the step makes of `path`."""
    clear(target)
    if kind == FLIP:
        _flip(path, target, joined)
    elif kind == SHIFT:
        _shift(path, target, joined, entry)
    elif kind == EXTEND:
        _extend(path, target, joined)
    else:
        _drop(path, target)
