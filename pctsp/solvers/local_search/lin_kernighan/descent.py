"""Lin-Kernighan chains that also add and drop nodes.

A chain opens the tour at one edge, moves the free end of the path step by step, and closes it where that gains most.
So one chain can add or drop a whole cluster, or trade a node here for one elsewhere.
"""

from typing import NamedTuple

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import INT, helper, inlined, kernel
from pctsp.solvers.local_search.active_nodes import ACTIVE_NODES, ActiveNodes, activate, any_active, next_active
from pctsp.solvers.local_search.evaluator.cost_evaluator import (
    Totals,
    adds_violation,
    least_gain,
    minus,
    plus,
    travel_change,
)
from pctsp.solvers.local_search.evaluator.prices import Prices, Slack, move_gain, prices_at, slack_at, slack_value
from pctsp.solvers.local_search.evaluator.resources import JOINS, LEAVES, Resources, has_further, stage, unstage
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.lin_kernighan.chain import (
    CHAIN,
    Chain,
    keep_if_promising,
    store_state,
    stored_state,
    stored_step,
)
from pctsp.solvers.local_search.lin_kernighan.open_path import (
    FIRST_PIECE,
    NO_PIECE,
    PIECE_WIDTH,
    Frame,
    append_piece,
    begins_piece,
    clear,
    comes_later,
    end_of,
    ends_piece,
    entry_place,
    first_place,
    following,
    heading,
    last_piece,
    last_place,
    locate,
    next_piece,
    node_at,
    piece_size,
    previous,
)
from pctsp.solvers.local_search.lin_kernighan.steps import (
    DROP,
    EXTEND,
    FLIP,
    SHIFT,
    ChainStep,
    PathState,
    drop_gain,
    extend_gain,
    flip_gain,
    shift_gain,
    take_step,
)
from pctsp.solvers.local_search.params import EFFORT, LIN_KERNIGHAN
from pctsp.solvers.local_search.tour import TOUR, Tour, add_to_totals, evaluate, rewrite, totals_of, visits


class Opening(NamedTuple):
    """What stays fixed during a chain."""

    frame: Frame
    start: int  # the node at which the path begins
    totals: Totals  # of the tour
    prices: Prices
    slack: Slack


@inlined
def _optimistic_gain(graph: Graph, opening: Opening, state: PathState) -> float:
    """The gain so far with the tour's slack at its price, less the least that it may cost to enter the start again."""
    return state.gain + slack_value(opening.slack, state.change) - graph.entering[opening.start]


@inlined
def _evaluate_step(graph: Graph, chain: Chain, opening: Opening, depth: int, step: ChainStep) -> None:
    """Notes the step if closing the tour after it is the best so far, and if going on from it promises more."""
    state = step.reached
    if state.gain > chain.best.gain:
        link = graph.costs[state.end, opening.start]
        if state.gain - link > chain.best.gain:
            change = plus(state.change, travel_change(link))
            gain = move_gain(graph.evaluator, opening.prices, opening.totals, change)
            if gain > chain.best.gain:
                store_state(chain.best, PathState(state.end, gain, change))
                take_step(chain.paths[depth], chain.best_path, step.kind, step.joined, step.entry)
    promise = _optimistic_gain(graph, opening, state) - graph.leaving[state.end]
    if promise > chain.best.gain:
        keep_if_promising(chain.steps[depth], chain.levels[depth], step, promise)


@inlined
def _find_steps(
    graph: Graph, tour: Tour, active: ActiveNodes, chain: Chain, opening: Opening, depth: int, state: PathState
) -> None:
    """Evaluates the drop of the path's end, and each step that joins the end to one of its neighbours."""
    path, frame, order = chain.paths[depth], opening.frame, tour.order
    end = end_of(path)
    margin = _optimistic_gain(graph, opening, state) - chain.best.gain
    if not (begins_piece(path, end) or graph.required[state.end] or active.locked[state.end]):
        reached = drop_gain(graph, tour, opening.prices, state, node_at(order, frame, previous(path, end).place))
        # One drop may break a lower bound, since a later step can add a node in its place.
        if not (adds_violation(state.change) and adds_violation(minus(reached.change, state.change))):
            _evaluate_step(graph, chain, opening, depth, ChainStep(DROP, end, end, reached))
    for rank in range(graph.near.shape[1]):
        other, link = graph.near[state.end, rank], graph.near_costs[state.end, rank]
        if link - graph.entering[other] >= margin and visits(tour, other):
            continue
        joined = locate(tour.position, frame, path, other)
        if max(joined.place, end.place) < frame.stops and abs(joined.place - end.place) == 1:
            continue  # an edge of the tour
        if joined.piece == NO_PIECE:
            if not active.locked[other]:
                reached = extend_gain(graph, tour, opening.prices, state, link, other)
                if not adds_violation(minus(reached.change, state.change)):
                    _evaluate_step(graph, chain, opening, depth, ChainStep(EXTEND, joined, joined, reached))
            continue
        if graph.symmetric and not ends_piece(path, joined):
            reached = flip_gain(graph, state, link, other, node_at(order, frame, following(path, joined).place))
            _evaluate_step(graph, chain, opening, depth, ChainStep(FLIP, joined, joined, reached))
        if begins_piece(path, joined) or (graph.symmetric and depth > 0):
            continue
        loose = node_at(order, frame, previous(path, joined).place)
        for loose_rank in range(graph.near.shape[1]):
            saved = graph.costs[loose, other] - link - graph.near_costs[loose, loose_rank]
            entered = graph.near[loose, loose_rank]
            if margin + saved + graph.entering[entered] <= 0:
                continue
            entry = locate(tour.position, frame, path, entered)
            if comes_later(path, entry, joined) and not begins_piece(path, entry):
                reached = shift_gain(graph, state, saved, entered, node_at(order, frame, previous(path, entry).place))
                _evaluate_step(graph, chain, opening, depth, ChainStep(SHIFT, joined, entry, reached))


@helper
def _open(graph: Graph, tour: Tour, first: int, direction: int) -> Opening:
    evaluator, totals, stops = graph.evaluator, totals_of(tour), tour.sums.stops
    frame = Frame((tour.position[first] + direction + stops) % stops, direction, stops)
    prices, slack = prices_at(evaluator, totals, stops), slack_at(evaluator, totals, stops)
    return Opening(frame, tour.order[frame.origin], totals, prices, slack)


@helper
def _stage_steps(resources: Resources, order: Ints, chain: Chain, frame: Frame, depth: int, staged: bool) -> None:
    """Stages or unstages the nodes that the chain has added and dropped on its way to this depth."""
    for earlier in range(depth):
        step = chain.steps[earlier, chain.levels[earlier].tried - 1]
        if step.kind in (EXTEND, DROP):
            node = node_at(order, frame, step.joined_place)
            if staged:
                stage(resources, node, JOINS if step.kind == EXTEND else LEAVES)
            else:
                unstage(resources, node)


@inlined
def _apply_best(tour: Tour, active: ActiveNodes, chain: Chain, frame: Frame) -> int:
    """Leaves the longest piece where it is, and writes the others after it. Returns the number of their nodes."""
    path = chain.best_path
    longest = FIRST_PIECE
    for piece in range(FIRST_PIECE, last_piece(path) + 1, PIECE_WIDTH):
        activate(active, node_at(tour.order, frame, first_place(path, piece)))
        activate(active, node_at(tour.order, frame, last_place(path, piece)))
        if piece_size(path, piece) > piece_size(path, longest):
            longest = piece
    # The path is read in the direction in which the longest piece runs through the tour's array.
    forward = piece_size(path, longest) == 1 or heading(path, longest) == frame.direction
    piece, count = next_piece(path, longest, forward), 0
    while piece != longest:
        place, step = entry_place(path, piece, forward), heading(path, piece) if forward else -heading(path, piece)
        for _ in range(piece_size(path, piece)):
            chain.nodes[count] = node_at(tour.order, frame, place)
            count += 1
            place += step
        piece = next_piece(path, piece, forward)
    first = tour.position[node_at(tour.order, frame, entry_place(path, longest, forward))]
    rewrite(tour, first, piece_size(path, longest), chain.nodes, count)
    add_to_totals(tour, stored_state(chain.best).change)
    return count


@inlined
def _improve_from(graph: Graph, tour: Tour, active: ActiveNodes, chain: Chain, first: int, direction: int) -> int:
    """Opens the tour beside `first`, searches depth first, and applies the best chain found. Returns the effort."""
    opening = _open(graph, tour, first, direction)
    clear(chain.paths[0])
    append_piece(chain.paths[0], 0, tour.sums.stops - 1)
    cut = graph.costs[first, opening.start]
    state = PathState(first, cut, travel_change(-cut))
    noise = least_gain(graph.evaluator, opening.totals)
    chain.best.gain = noise
    depth = effort = 0
    while True:
        level = chain.levels[depth]
        level.found = level.tried = 0
        if has_further(graph.resources):
            _stage_steps(graph.resources, tour.order, chain, opening.frame, depth, True)
        _find_steps(graph, tour, active, chain, opening, depth, state)
        if has_further(graph.resources):
            _stage_steps(graph.resources, tour.order, chain, opening.frame, depth, False)
        effort += 1
        if depth == LIN_KERNIGHAN.depth - 1:
            level.found = 0
        if level.found == 0 and chain.best.gain > noise:
            effort += _apply_best(tour, active, chain, opening.frame) // EFFORT.rewritten_nodes
            if has_further(graph.resources):
                evaluate(graph, tour)
                effort += len(tour.order) // EFFORT.rewritten_nodes
            return effort
        while chain.levels[depth].tried == chain.levels[depth].found:
            if depth == 0:
                return effort
            depth -= 1
        step = stored_step(chain.steps[depth, chain.levels[depth].tried])
        chain.levels[depth].tried += 1
        take_step(chain.paths[depth], chain.paths[depth + 1], step.kind, step.joined, step.entry)
        state = step.reached
        depth += 1


@kernel(GRAPH, TOUR, ACTIVE_NODES, CHAIN, INT)
def descend(graph: Graph, tour: Tour, active: ActiveNodes, chain: Chain, most_effort: int) -> int:
    """Improves the tour until no node is active, or the effort is spent. Returns the effort."""
    effort = 0
    while any_active(active) and effort < most_effort:
        node = next_active(active)
        for direction in (1, -1):
            if visits(tour, node) and not active.is_active[node] and (direction == 1 or graph.symmetric):
                effort += _improve_from(graph, tour, active, chain, node, direction)
    return effort
