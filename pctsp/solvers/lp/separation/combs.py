"""Comb inequalities: a handle H and an odd number t >= 3 of teeth T, each with one node a inside H and one b outside.

    x(δ(H)) + Σ x(δ(T)) >= 2 Σ (y_a + y_b) - t + 1

With edges for teeth this is Balas's primitive comb, the blossom, and the teeth may touch. Larger teeth must not.
"""

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import BOOL, FLOATS, INT_TABLE, INTS, helper, kernel
from pctsp.solvers.lp.cuts import Cut, smaller_side
from pctsp.solvers.lp.separation.params import COMBS
from pctsp.solvers.lp.separation.subtours import Shrunk
from pctsp.solvers.lp.support import FLOW, SUPPORT, Flow, Point, Support, min_cut, new_flow


def blossoms(point: Point, *, exact: bool) -> list[Cut]:
    """Handles are the components of the fractional edges (Padberg and Hong), and if `exact` a cut tree's sides."""
    return _combs_of(Shrunk(point), exact)


def shrunk_combs(point: Point, random: np.random.Generator, tries: int) -> list[Cut]:
    """Blossoms of graphs in which tight sets were merged at random: in the whole graph they are combs."""
    cuts: list[Cut] = []
    for _ in range(tries):
        shrunk = Shrunk(point)
        for _ in range(COMBS.merges_per_try):
            if not shrunk.merge(random.permutation(shrunk.size)[: shrunk.size // 2], keep_depot=False):
                break
            cuts += _combs_of(shrunk, exact=True)
    return cuts


def _combs_of(shrunk: Shrunk, exact: bool) -> list[Cut]:
    graph, size, point = shrunk.graph, shrunk.size, shrunk.point
    # Up to a constant, an edge leaving the handle counts its weight, or as a tooth its shortfall from 1.
    spare = np.maximum(0, shrunk.degree / 2 - shrunk.top)
    as_tooth = np.maximum(0, 1 - graph.weight + spare[graph.to] + spare[graph.to[graph.twin]])
    cheaper = graph._replace(weight=np.minimum(graph.weight, as_tooth))
    handles, teeth = (
        np.zeros((COMBS.most_handles, size), dtype=bool),
        np.zeros((COMBS.most_handles, size + 1), np.int64),
    )
    parent, role = np.full(size, -1), np.zeros(size, np.int64)
    count = _find(cheaper, graph.weight, as_tooth, new_flow(graph), exact, parent, role, handles, teeth)
    cuts = []
    for handle, row in zip(handles[:count], teeth[:count], strict=True):
        arcs = row[1 : row[0] + 1]
        ends = np.column_stack((graph.to[arcs], graph.to[graph.twin[arcs]]))
        if size == len(point.y):
            sets, links = list(np.sort(ends)), ends.ravel()
        elif len(np.unique(ends)) == ends.size:
            sets = [smaller_side((shrunk.group == a) | (shrunk.group == b)) for a, b in ends]
            links = np.array([np.argmax(point.y * (shrunk.group == vertex)) for vertex in ends.ravel()])
        else:
            continue
        kind = "blossom" if all(len(tooth) == 2 for tooth in sets) else "comb"
        sets.sort(key=lambda tooth: tooth[0])
        cuts.append(Cut(kind, (smaller_side(handle[shrunk.group]), *sets), np.sort(links), -2.0, 1.0 - len(sets)))
    return cuts


@helper
def _pick_teeth(graph: Support, x: Floats, as_tooth: Floats, members: Ints, handle: Mask, teeth: Ints) -> bool:
    """Marks the handle and lists its best odd set of teeth, the count first, if they make a violated comb."""
    for vertex in members:
        handle[vertex] = True
    total, count, closest, closest_at, least = 0.0, 0, -1, 0, np.inf
    for vertex in members:
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            if handle[graph.to[arc]]:
                continue
            total += graph.weight[arc]
            is_tooth = as_tooth[arc] < x[arc]
            if is_tooth:
                count = min(count + 1, len(teeth) - 1)
                teeth[count] = arc
            if abs(as_tooth[arc] - x[arc]) < least:
                closest, closest_at, least = arc, count if is_tooth else 0, abs(as_tooth[arc] - x[arc])
    if count == len(teeth) - 1:
        total = np.inf
    elif count % 2 == 0:
        total += least
        if closest_at:
            teeth[closest_at] = teeth[count]
            count -= 1
        else:
            count += 1
            teeth[count] = closest
    teeth[0] = count
    if count >= 3 and total < 1 - COMBS.least_violation:
        return True
    for vertex in members:
        handle[vertex] = False
    return False


@kernel(SUPPORT, FLOATS, FLOATS, FLOW, BOOL, INTS, INTS, BOOL[:, ::1], INT_TABLE)
def _find(
    graph: Support,
    x: Floats,
    as_tooth: Floats,
    flow: Flow,
    exact: bool,
    parent: Ints,
    role: Ints,
    handles: Mask,
    teeth: Ints,
) -> int:
    """Gusfield's cut tree, as Letchford, Reinelt and Theis use it. A component is the side of a cut of weight 0."""
    count = 0
    for vertex in range(len(parent)):
        if count == len(handles):
            break
        target = parent[vertex]
        if target >= 0 and not exact:
            continue
        if target >= 0:
            role[target] = 1
        _, reached = min_cut(graph, flow, vertex, role, 1, np.inf)
        role[max(0, target)] = 0
        for other in flow.queue[:reached]:
            if parent[other] == target:
                parent[other] = vertex
        if reached >= 3 and _pick_teeth(graph, x, as_tooth, flow.queue[:reached], handles[count], teeth[count]):
            count += 1
    return count
