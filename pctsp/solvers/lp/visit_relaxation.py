"""The linear relaxation of the choice of nodes alone. It has no edges, so it takes milliseconds at any size.

Each answer is a Lagrangian bound that is computed here from the solver's multipliers, so no tolerance makes it false.
"""

import math

import numpy as np
from scipy import sparse

from pctsp.problem.arrays import Floats, Mask, all_whole
from pctsp.solvers.lp.highs import LpStatus, add_rows, new_highs, solve_lp
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.params import EXPLANATION
from pctsp.solvers.run import Run

RELATIVE_ERROR = 1e-11  # of a Lagrangian bound, as a share of the sizes of its terms
LEAST_FRACTION = 1e-3  # of a visit that is branched on


class VisitRelaxation:
    """Required nodes are visited, other reachable ones in part, and the sums that count no travel are bounded."""

    def __init__(self, problem: PrizeProblem, reachable: Mask, run: Run) -> None:
        self.run = run
        self.indices = [index for index, each in enumerate(problem.resources) if each.is_bounded and not each.travel]
        resources = [problem.resources[index] for index in self.indices]
        amounts = np.array([each.amounts for each in resources]).reshape(len(resources), problem.size)
        largest = amounts.max(axis=1)
        scale = 1 / np.where(largest > 0, largest, 1)
        self.matrix = sparse.csr_array(amounts * scale[:, None])
        self.least, self.most = scale * [each.least for each in resources], scale * [each.most for each in resources]
        self.lower, self.upper = problem.required.astype(float), (reachable | problem.required).astype(float)
        self.lp = new_highs(presolve="off")
        self.lp.addVars(problem.size, self.lower, self.upper)
        add_rows(self.lp, self.matrix, self.least, self.most)

    def conflict(self) -> list[int]:
        """The indices of resources that are proven to allow no choice together, or none if there is no quick proof."""
        rows = np.flatnonzero(self.least > self.most)[:1].tolist() or self._refute(EXPLANATION.branching_depth)
        return [self.indices[row] for row in sorted(rows)]

    def least_sum(self, amounts: Floats) -> float:
        """A lower bound on the sum of these amounts, which may be negative, over the nodes of any tour."""
        scale = float(np.abs(amounts).max()) or 1.0
        self.lp.changeColsCost(len(amounts), np.arange(len(amounts)), amounts / scale)
        if solve_lp(self.lp, self.run)[0] != LpStatus.OPTIMAL:
            return -math.inf
        bound = self._bound(amounts, self._usable(scale * np.asarray(self.lp.getSolution().row_dual)))
        return float(math.ceil(bound)) if all_whole(amounts) else bound

    def _refute(self, depth: int) -> set[int]:
        """The rows of a proof by Farkas's lemma, after branching on up to `depth` nodes. It is empty if that fails."""
        status = solve_lp(self.lp, self.run)[0]
        if status == LpStatus.INFEASIBLE:
            _, has_ray, ray = self.lp.getDualRay()
            multipliers = self._usable(np.asarray(ray)) if has_ray else np.zeros(len(self.indices))
            is_proof = self._bound(np.zeros(len(self.lower)), multipliers) > 0
            return set(np.flatnonzero(multipliers).tolist()) if is_proof else set()
        if status != LpStatus.OPTIMAL or depth == 0:
            return set()
        visits = np.asarray(self.lp.getSolution().col_value)
        node = int(np.abs(visits - 0.5).argmin())
        if not LEAST_FRACTION < visits[node] < 1 - LEAST_FRACTION:
            return set()
        self._restrict(node, 0, 0)
        without = self._refute(depth - 1)
        self._restrict(node, 1, 1)
        with_node = without and self._refute(depth - 1)
        self._restrict(node, 0, 1)
        return with_node and with_node | without

    def _restrict(self, node: int, lower: float, upper: float) -> None:
        self.lower[node], self.upper[node] = lower, upper
        self.lp.changeColBounds(node, lower, upper)

    def _usable(self, multipliers: Floats) -> Floats:
        """The multipliers, with 0 for each that is noise or belongs to an infinite bound."""
        is_noise = np.abs(multipliers) <= RELATIVE_ERROR * np.abs(multipliers).max(initial=0)
        return np.where(is_noise | np.isinf(np.where(multipliers > 0, self.least, self.most)), 0, multipliers)

    def _bound(self, costs: Floats, multipliers: Floats) -> float:
        used = multipliers != 0
        of_rows = multipliers[used] * np.where(multipliers > 0, self.least, self.most)[used]
        reduced = costs - multipliers @ self.matrix
        of_nodes = reduced * np.where(reduced > 0, self.lower, self.upper)
        size = np.abs(of_rows).sum() + np.abs(costs).sum() + (np.abs(multipliers) @ self.matrix).sum()
        return float(of_rows.sum() + of_nodes.sum() - RELATIVE_ERROR * size)
