"""Branch-and-cut for dense prizes, on the walk relaxation: cuts at the root, branching on when a node is visited."""

import heapq
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Mask
from pctsp.solvers.lp.cuts import Cut
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.support import Point
from pctsp.solvers.normal import PriorityProblem
from pctsp.solvers.priority.exact.beam import beam_search
from pctsp.solvers.priority.exact.volume import Pace, ascend, new_ascent
from pctsp.solvers.priority.exact.walks import Codes, all_legs, eliminate, new_graph, restrict, shortest
from pctsp.solvers.priority.leg_costs import new_leg_costs
from pctsp.solvers.priority.params import BEAM_SEARCH, VOLUME, WALK_TREE


class Branch(NamedTuple):
    bound: float
    serial: int
    alive: np.ndarray  # which of the root's legs, as bits
    prices: Floats


class WalkTree:
    def __init__(
        self, problem: PriorityProblem, separator: Separator, cuts: list[Cut], on_places: Callable[[Floats], None]
    ) -> None:
        self.problem, self.separator, self.run = problem, separator, separator.run
        self.legs = all_legs(problem.costs)
        self.on_places = on_places  # gets how much each node is at each position
        self._leg_costs = new_leg_costs(problem.costs, problem.position_factors, problem.position_costs)
        self._serial = count()
        self._set_cuts(cuts, np.zeros(problem.size + len(cuts)))

    def search(self) -> None:
        run = self.run
        with run.phase("Root relaxation"):
            bound = self._solve_root()
        if run.over():
            return
        with run.phase("Tree search"):
            alive = np.packbits(np.ones(len(self.legs), dtype=bool))
            heap, stack = [Branch(bound, 0, alive, self.state.centre.copy())], list[Branch]()
            most_open = WALK_TREE.most_open_bytes / (
                alive.nbytes + self.state.centre.nbytes + WALK_TREE.branch_overhead_bytes
            )
            while (heap or stack) and not run.over():
                branch = stack.pop() if stack else heapq.heappop(heap)
                children = self._expand(branch) if branch.bound <= run.cutoff else []
                # Best first raises the bound; depth first needs no more memory.
                if len(heap) > most_open:
                    stack += children
                else:
                    for child in children:
                        heapq.heappush(heap, child)
                run.raise_bound(min((other.bound for other in heap[:1] + stack), default=np.inf))

    def _set_cuts(self, cuts: list[Cut], prices: Floats) -> None:
        """Sets the cuts. Each is written by the arcs inside its set, since every node is visited."""
        size, self.cuts = self.problem.size, cuts
        pairs = [np.concatenate([np.add.outer(part * size, part).ravel() for part in cut.sets]) for cut in cuts]
        pairs = [part[part % (size + 1) > 0] for part in pairs]
        most = [sum(map(len, cut.sets)) + (cut.weight * len(cut.nodes) - cut.least) / 2 for cut in cuts]
        self.graph = new_graph(self._leg_costs, self.problem.extras, pairs, most)
        self.state, self.pace = new_ascent(size, prices), Pace(VOLUME.first_factor, WALK_TREE.root_share, 0)

    def _goal(self, bound: float) -> float:
        """What the ascent aims at. With no tour yet, that is well above the bound."""
        short_edge = self.problem.typical_cost
        if self.run.tour is not None:
            return self.run.value + WALK_TREE.overshoot * short_edge
        return max(bound, 0) + short_edge * self.problem.size + (abs(bound) if np.isfinite(bound) else 0)

    def _ascend(self, legs: Codes, steps: int, bound: float) -> tuple[float, Floats, Floats]:
        """The bound, and the mean use of arcs and of places. Works in slices, and heeds the clock."""
        run, state, size, done = self.run, self.state, self.problem.size, 0
        arcs, places = np.zeros((2, size, size))
        while done < steps and bound <= run.cutoff and bound < np.inf and not run.over():
            # A slice's first step only finds the bound at the centre again, so short slices are for the last second.
            fewest = 3 if run.remaining > 1 else 2
            burst = min(steps - done, max(fewest, WALK_TREE.legs_at_once // (len(legs) + size * size)))
            reached, self.pace = ascend(self.graph, legs, state, self.pace, run.cutoff, self._goal(bound), burst)
            bound, done = max(bound, reached), done + burst
            share = max(burst / done, 1 - (1 - self.pace.share) ** burst)
            arcs += share * (state.arcs.reshape(size, size) - arcs)
            places += share * (state.places.reshape(size, size) - places)
            if state.tour.any():
                run.offer(state.tour, "walk relaxation")
                state.tour[:] = 0
        return bound, arcs, places

    def _ascend_on_core(self, legs: Codes, bound: float) -> tuple[float, Floats]:
        """Ascends on the legs of the better walks only. The bound is that of the multipliers on all legs."""
        graph, prices, size = self.graph, self.state.centre, self.problem.size
        value = shortest(graph, legs, prices, False)
        if len(legs) < WALK_TREE.least_for_core or not value <= self.run.cutoff < np.inf:
            bound, _, places = self._ascend(legs, WALK_TREE.burst_steps, bound)
            return bound, places
        core, possible = np.zeros(len(legs), dtype=bool), np.zeros((size + 1, size), dtype=bool)
        eliminate(graph, legs, prices, value + WALK_TREE.core * (self.run.cutoff - value), core, possible)
        _, _, places = self._ascend(legs[core], WALK_TREE.burst_steps, bound)
        return max(bound, value, shortest(graph, legs, prices, False)), places

    def _eliminate(self, legs: Codes) -> tuple[Mask, Mask]:
        """Which legs stay, and which node can still be at which position."""
        size = self.problem.size
        keep, possible = np.zeros(len(legs), dtype=bool), np.zeros((size + 1, size), dtype=bool)
        eliminate(self.graph, legs, self.state.centre, self.run.cutoff, keep, possible)
        possible[0, 0] = True
        # The walk does not know that a node with one position left must be there, nor that it is then nowhere else.
        inner = possible[1:-1, 1:]
        for _ in range(3):
            pinned = inner & (inner.sum(axis=0) == 1)
            inner &= pinned | ~pinned.any(axis=1, keepdims=True)
            alone = inner & (inner.sum(axis=1, keepdims=True) == 1)
            inner &= alone | ~alone.any(axis=0)
        possible &= inner.any(axis=0).all()
        restrict(legs, possible, keep)
        return keep, possible

    def _beam(self, legs: Codes, width: int = BEAM_SEARCH.most_width) -> bool:
        """Offers the beam's tour, and returns whether no tour on these legs is better than the best."""
        run, size = self.run, self.problem.size
        if size > BEAM_SEARCH.full_up_to:
            width = min(width, BEAM_SEARCH.work // size**2)
        with run.phase("Beam search"):
            tour, exhaustive = beam_search(self.graph, legs, self.state.centre, run.cutoff, width, run.over)
        if tour is not None:
            run.offer(tour, "beam search")
        return exhaustive

    def _solve_root(self) -> float:
        run, size, bound, stalls = self.run, self.problem.size, -np.inf, 0
        while stalls < WALK_TREE.root_stalls and not run.over():
            before = bound
            bound, arcs, places = self._ascend(self.legs, 200 + 4 * size, bound)
            run.raise_bound(bound)
            if run.over():
                break
            self.on_places(places)
            if self._beam(self.legs) or (
                size <= BEAM_SEARCH.full_up_to and self._beam(self.legs, BEAM_SEARCH.full_width)
            ):
                run.raise_bound(np.inf)
            if run.over():
                break
            self.legs = self.legs[self._eliminate(self.legs)[0]]
            self._renew_cuts(self._violated_cuts(arcs))
            stalls = stalls + 1 if bound - before <= WALK_TREE.root_progress * (run.value - bound) else 0
        self._renew_cuts([])
        return bound

    def _violated_cuts(self, arcs: Floats) -> list[Cut]:
        tails, heads = np.nonzero(arcs > WALK_TREE.least_use)
        point = Point(tails, heads, arcs[tails, heads], np.ones(self.problem.size))
        found = self.separator.connectivity(point, in_out=False) + self.separator.strengthening(point, 0)
        return [cut for cut in found if cut.slack(point) < -WALK_TREE.least_violation]

    def _renew_cuts(self, found: list[Cut]) -> None:
        """Drops the cuts that have no price, and adds these."""
        size, prices = self.problem.size, self.state.centre
        binding = np.flatnonzero(prices[size:] > 0)
        cuts = {cut.key(): cut for cut in [*(self.cuts[index] for index in binding), *found]}
        self._set_cuts(
            list(cuts.values()), np.r_[prices[:size], prices[size + binding], np.zeros(len(cuts) - len(binding))]
        )

    def _expand(self, branch: Branch) -> list[Branch]:
        """The branches into which this one splits: none where it holds no better tour."""
        run, bound = self.run, branch.bound
        run.details["nodes"] += 1
        alive = np.flatnonzero(np.unpackbits(branch.alive))
        self.state.centre[:] = branch.prices
        self.pace = Pace(VOLUME.first_factor, WALK_TREE.node_share, 0)
        for burst in range(WALK_TREE.bursts):
            legs, before = self.legs[alive], bound
            bound, places = self._ascend_on_core(legs, bound)
            if bound > run.cutoff:
                return []
            if run.over():
                return [branch]
            keep, possible = self._eliminate(legs)
            alive = alive[keep]
            if not len(alive):
                return []
            if burst and bound - before < WALK_TREE.burst_progress * (run.value - bound):
                break
        self.on_places(places)
        if run.details["nodes"] % BEAM_SEARCH.every == 0 and self._beam(self.legs[alive]):
            return []
        possible = possible[:-1]
        if (possible.sum(axis=0) == 1).all():
            if (possible.sum(axis=1) == 1).all():
                run.offer(possible.argmax(axis=1), "tree search")
            return []
        node, split = _most_undecided(places, possible)
        return [self._child(bound, alive, node, barred) for barred in (slice(split + 1, None), slice(split + 1))]

    def _child(self, bound: float, alive: np.ndarray, node: int, barred: slice) -> Branch:
        """The branch with these legs in which the node has none of the `barred` positions."""
        size = self.problem.size
        allowed, keep = np.ones((size + 1, size), dtype=bool), np.ones(len(alive), dtype=bool)
        allowed[barred, node] = False
        restrict(self.legs[alive], allowed, keep)
        bits = np.zeros(len(self.legs), dtype=bool)
        bits[alive[keep]] = True
        return Branch(bound, next(self._serial), np.packbits(bits), self.state.centre.copy())


def _most_undecided(places: Floats, possible: Mask) -> tuple[int, int]:
    """A node, and a position by which the walks have visited it most nearly half the time."""
    mass = (places + 1e-6) * possible
    share = np.cumsum(mass, axis=0) / mass.sum(axis=0)
    split, node = np.unravel_index(np.argmax(share * (1 - share)), share.shape)
    return int(node), int(split)
