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
from pctsp.solvers.priority.exact.walks import Codes, ascend, eliminate, new_ascent, new_network, restrict, shortest

LARGEST = 300  # nodes: the legs grow with the cube
MOST_OPEN_BYTES = 300e6
CORE = 0.55  # of the gap; on fewer legs the multipliers overfit, and the bound stalls
LEAST_FOR_CORE = 3000  # legs
BURSTS, STEPS = 4, 60  # of the ascent, at each node of the tree
# The share of each new walk in the means. The root's must be steady enough to separate cuts from.
ROOT_SHARE, NODE_SHARE = 0.02, 0.1


class Branch(NamedTuple):
    bound: float
    serial: int
    alive: np.ndarray  # which of the root's legs, as bits
    prices: Floats


class WalkTree:
    def __init__(
        self, problem: PriorityProblem, separator: Separator, cuts: list[Cut], on_places: Callable[[Floats], None]
    ) -> None:
        self.problem, self.separator, self.run, size = problem, separator, separator.run, problem.size
        heads, tails = np.nonzero(np.isfinite(problem.costs.T) & ~np.eye(size, dtype=bool))
        pairs = (heads << 10 | tails).astype(np.uint32)
        inner = pairs[(heads > 0) & (tails > 0)]
        layers = [pairs[tails == 0], *[inner] * (size - 2), pairs[heads == 0]]
        self.legs: Codes = np.concatenate([layer | (position + 1) << 20 for position, layer in enumerate(layers)])
        self.on_places = on_places  # gets how much each node is at each position
        self._serial, self._tour = count(), np.zeros((1, size), np.int64)
        self._set_cuts(cuts, np.zeros(size + len(cuts)))

    def search(self) -> None:
        run = self.run
        with run.phase("Root relaxation"):
            bound = self._solve_root()
        with run.phase("Tree search"):
            alive = np.packbits(np.ones(len(self.legs), dtype=bool))
            heap, stack = [Branch(bound, 0, alive, self.state.centre.copy())], list[Branch]()
            most_open = MOST_OPEN_BYTES / (alive.nbytes + self.state.centre.nbytes + 400)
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
        """Each set is written by the arcs inside it, as every node is visited."""
        size, self.cuts = self.problem.size, cuts
        pairs = [np.concatenate([np.add.outer(part * size, part).ravel() for part in cut.sets]) for cut in cuts]
        pairs = [part[part % (size + 1) > 0] for part in pairs]
        most = [sum(map(len, cut.sets)) + (cut.weight * len(cut.nodes) - cut.least) / 2 for cut in cuts]
        self.net = new_network(self.problem, pairs, most)
        self.state = new_ascent(size, prices, ROOT_SHARE)

    def _ascend(self, legs: Codes, steps: int, bound: float) -> tuple[float, Floats, Floats]:
        """The bound, and the mean use of arcs and of places. Works in slices, and heeds the clock."""
        run, size, done = self.run, self.problem.size, 0
        arcs, places = np.zeros((2, size, size))
        while done < steps and bound <= run.cutoff and not (done and run.over()):
            burst = min(steps - done, max(3, 20_000_000 // (len(legs) + size * size)))
            reach = self.problem.typical_cost * size + (abs(bound) if np.isfinite(bound) else 0)
            goal = run.value + 0.05 * self.problem.typical_cost if run.tour is not None else max(bound, 0) + reach
            bound = max(bound, ascend(self.net, legs, self.state, run.cutoff, goal, burst, self._tour))
            done += burst
            share = max(burst / done, 1 - (1 - self.state.pace[1]) ** burst)
            arcs += share * (self.state.arcs.reshape(size, size) - arcs)
            places += share * (self.state.places.reshape(size, size) - places)
            if self._tour.any():
                run.offer(self._tour[0])
                self._tour[:] = 0
        return bound, arcs, places

    def _ascend_on_core(self, legs: Codes, bound: float) -> tuple[float, Floats]:
        """Ascends on the legs of the better walks only. The bound is that of the multipliers on all legs."""
        net, prices, size = self.net, self.state.centre, self.problem.size
        value = shortest(net, legs, prices, False)
        if len(legs) < LEAST_FOR_CORE or not value <= self.run.cutoff < np.inf:
            bound, _, places = self._ascend(legs, STEPS, bound)
            return bound, places
        core, possible = np.zeros(len(legs), dtype=bool), np.zeros((size + 1, size), dtype=bool)
        eliminate(net, legs, prices, value + CORE * (self.run.cutoff - value), core, possible)
        _, _, places = self._ascend(legs[core], STEPS, bound)
        return max(bound, value, shortest(net, legs, prices, False)), places

    def _eliminate(self, legs: Codes) -> tuple[Mask, Mask]:
        """Which legs stay, and which node can still be at which position."""
        size = self.problem.size
        keep, possible = np.zeros(len(legs), dtype=bool), np.zeros((size + 1, size), dtype=bool)
        eliminate(self.net, legs, self.state.centre, self.run.cutoff, keep, possible)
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

    def _beam(self, legs: Codes) -> None:
        with self.run.phase("Beam search"):
            width = 1 + min(1000, 3_000_000 // self.problem.size**2)
            tour = beam_search(self.net, legs, self.state.centre, self.run.cutoff, width)
        if tour is not None:
            self.run.offer(tour)

    def _solve_root(self) -> float:
        run, size, bound, stalls = self.run, self.problem.size, -np.inf, 0
        while stalls < 2 and not run.over():
            before = bound
            bound, arcs, places = self._ascend(self.legs, 200 + 4 * size, bound)
            run.raise_bound(bound)
            if run.over():
                break
            self.on_places(places)
            self._beam(self.legs)
            self.legs = self.legs[self._eliminate(self.legs)[0]]
            tails, heads = np.nonzero(arcs > 0.01)
            point = Point(tails, heads, arcs[tails, heads], np.ones(size))
            found = self.separator.connectivity(point, sturdy=False) + self.separator.strengthening(point, 0)
            self._renew_cuts([cut for cut in found if cut.slack(point) < -0.1])
            stalls = stalls + 1 if bound - before <= 0.01 * (run.value - bound) else 0
        self._renew_cuts([])
        return bound

    def _renew_cuts(self, found: list[Cut]) -> None:
        """Drops the cuts that have no price, and adds these."""
        size, prices = self.problem.size, self.state.centre
        binding = np.flatnonzero(prices[size:] > 0)
        cuts = {cut.key(): cut for cut in [*(self.cuts[index] for index in binding), *found]}
        self._set_cuts(
            list(cuts.values()), np.r_[prices[:size], prices[size + binding], np.zeros(len(cuts) - len(binding))]
        )

    def _expand(self, branch: Branch) -> list[Branch]:
        run, state, bound = self.run, self.state, branch.bound
        run.details["nodes"] += 1
        alive = np.flatnonzero(np.unpackbits(branch.alive))
        state.centre[:], state.pace[:] = branch.prices, (0.1, NODE_SHARE, 0)
        for burst in range(BURSTS):
            legs, before = self.legs[alive], bound
            bound, places = self._ascend_on_core(legs, bound)
            if bound > run.cutoff:
                return []
            keep, possible = self._eliminate(legs)
            alive = alive[keep]
            if not len(alive):
                return []
            if burst and bound - before < 0.1 * (run.value - bound):
                break
        self.on_places(places)
        if run.details["nodes"] % 200 == 0:
            self._beam(self.legs[alive])
        possible = possible[:-1]
        if (possible.sum(axis=0) == 1).all():
            if (possible.sum(axis=1) == 1).all():
                run.offer(possible.argmax(axis=1))
            return []
        node, split = _most_undecided(places, possible)
        children = []
        for side in (slice(split + 1, None), slice(None, split + 1)):
            allowed, keep = np.ones((len(possible) + 1, len(possible)), dtype=bool), np.ones(len(alive), dtype=bool)
            allowed[side, node] = False
            restrict(self.legs[alive], allowed, keep)
            bits = np.zeros(len(self.legs), dtype=bool)
            bits[alive[keep]] = True
            children.append(Branch(bound, next(self._serial), np.packbits(bits), state.centre.copy()))
        return children


def _most_undecided(places: Floats, possible: Mask) -> tuple[int, int]:
    """A node, and a position by which the walks have visited it most nearly half the time."""
    mass = (places + 1e-6) * possible
    share = np.cumsum(mass, axis=0) / mass.sum(axis=0)
    split, node = np.unravel_index(np.argmax(share * (1 - share)), share.shape)
    return int(node), int(split)
