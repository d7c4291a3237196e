"""What the normal forms of the PCTSP share: prizes that count in the objective become penalties."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask, all_whole
from pctsp.problem.instance import Instance
from pctsp.problem.rules.rule import Resource
from pctsp.solvers.normal.form import NormalForm

MOST_DECIMALS = 3  # of prizes whose common divisor is sought
LARGEST_DECIMAL = 1e9  # in units of its last decimal


@dataclass(frozen=True, eq=False)
class PenaltyForm(NormalForm):
    """Minimise `travel_weight` times travel, plus the penalties of the nodes left out."""

    penalties: Floats  # 0 for a required node
    required: Mask  # includes the depot and the nodes that end a tour

    @cached_property
    def typical_amount(self) -> float:
        if self.travel_weight or not self.penalties.any():
            return self.typical_cost
        return float(np.quantile(self.penalties[self.penalties > 0], 0.25, method="lower"))

    @cached_property
    def step(self) -> float:
        if not self.whole:
            return 0.0 if self.travel_weight else _decimal_divisor(self.penalties)
        divisor = int(np.gcd.reduce(self.penalties.astype(np.int64)))
        for row in self.costs if self.travel_weight else ():
            if divisor == 1:
                break
            divisor = int(np.gcd.reduce(row[np.isfinite(row)].astype(np.int64), initial=divisor))
        return float(divisor or 1)


def objective_terms(instance: Instance, nodes: Ints, costs: Floats, needed: Sequence[int] = ()) -> dict[str, Any]:
    """The fields of a `PenaltyForm` that state the objective on these nodes. `needed` are further required nodes."""
    # A huge prize that is left out appears nowhere, so it costs the offset no precision.
    penalties, sign, offset = instance.penalties, 1, instance.penalties_of(nodes.tolist())
    if instance.maximise:
        penalties, sign, offset = penalties + instance.prizes, -1, math.fsum([offset, *-instance.prizes[nodes]])
    required = np.isin(nodes, [instance.depot, *instance.required, *needed]) | (nodes == instance.fixed_end)
    penalties = np.where(required, 0, penalties[nodes])
    travel_weight = 0.0 if instance.objective == "prize" else 1.0
    return {
        "whole": all_whole(penalties) and (travel_weight == 0 or all_whole(costs)),
        "sign": sign,
        "offset": offset,
        "penalties": penalties,
        "required": required,
        "travel_weight": travel_weight,
    }


def with_dummies(terms: dict[str, Any], dummies: int) -> dict[str, Any]:
    """The result of `objective_terms` for so many further nodes, which are required."""
    required = np.pad(terms["required"], (0, dummies), constant_values=True)
    return terms | {"penalties": np.pad(terms["penalties"], (0, dummies)), "required": required}


def may_bind(resource: Resource) -> bool:
    """Whether some choice of nodes lies outside the bounds of a resource that counts no travel."""
    return resource.least > 0 or resource.sum_of_all > resource.most


def _decimal_divisor(amounts: Floats) -> float:
    """The greatest common divisor of amounts with few decimals, or 0."""
    scaled = amounts * 10**MOST_DECIMALS
    if scaled.max() > LARGEST_DECIMAL or not np.allclose(scaled, np.rint(scaled), rtol=1e-15, atol=0):
        return 0.0
    return int(np.gcd.reduce(np.rint(scaled).astype(np.int64))) / 10**MOST_DECIMALS
