"""Adds nodes that let a tour choose where in a set it starts or ends, although an instance has one depot."""

from collections.abc import Sequence

import numpy as np

from pctsp.formats.completion.instance import completed
from pctsp.formats.drafts.costs import find_metric
from pctsp.formats.drafts.draft import Draft, check_size
from pctsp.formats.options import ReadOptions
from pctsp.formats.source import Source
from pctsp.problem.arrays import Floats
from pctsp.problem.metrics import METRICS

DUMMY_DEPOT, DUMMY_END = "Dummy depot", "Dummy end"
_TRAVEL_FIELDS = ("costs", "coordinates", "metric", "cost_per_unit")


def travel_costs(draft: Draft, source: Source, options: ReadOptions) -> Floats:
    """The matrix of costs, under the caller's metric if it follows from coordinates."""
    if "costs" in draft.fields:
        return np.asarray(draft.fields["costs"])
    travel = Draft({name: draft.fields[name] for name in _TRAVEL_FIELDS if name in draft.fields})
    return completed(travel, source, ReadOptions(metric=options.metric)).costs


def use_matrix(draft: Draft, source: Source, options: ReadOptions, added: int) -> None:
    """Gives the draft a matrix of costs, since coordinates cannot say that a dummy node is free to reach."""
    check_size(source, draft.size + added)
    if "costs" not in draft.fields:
        draft.fields["costs"] = travel_costs(draft, source, options)
        draft.set_unit("distance", METRICS[find_metric(options.metric or draft.fields["metric"])].unit)


def add_copies(draft: Draft, nodes: Sequence[int]) -> list[int]:
    """Appends a copy of each node, with its place and its costs, and returns the copies."""
    fields, size = draft.fields, draft.size
    order = [*range(size), *nodes]
    fields["labels"] += [f"{fields['labels'][node]} (copy)" for node in nodes]
    fields["costs"] = fields["costs"][np.ix_(order, order)]
    if "coordinates" in fields:
        fields["coordinates"] = fields["coordinates"][order]
    return list(range(size, len(order)))


def add_dummy(draft: Draft, label: str, neighbours: Sequence[int]) -> int:
    """Appends a node in the middle of its neighbours. It is joined to them at no cost, and to no other node."""
    fields, dummy = draft.fields, draft.size
    fields["labels"].append(label)
    fields["costs"] = costs = np.pad(fields["costs"], (0, 1), constant_values=np.inf)
    costs[dummy, [*neighbours, dummy]] = costs[neighbours, dummy] = 0
    if "coordinates" in fields:
        points = fields["coordinates"]
        fields["coordinates"] = np.vstack([points, points[neighbours].mean(axis=0)])
    return dummy
