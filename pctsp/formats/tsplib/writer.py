"""Writes TSPLIB: the standard keywords where they suffice, and ours for the rest."""

import json
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pctsp.formats.layouts.tokens import spelled
from pctsp.problem.arrays import Floats, plain
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance


def write_tsplib(instance: AnyInstance) -> str:
    return "\n".join([*_keywords(instance), *_costs(instance), *_values(instance), "EOF", ""])


def write_tsplib_tour(instance: AnyInstance, tour: Sequence[int], comment: str) -> str:
    head = [_name(instance), f"COMMENT : {comment}", "TYPE : TOUR", f"DIMENSION : {len(tour)}"]
    return "\n".join([*head, *_node_list("TOUR_SECTION", tour), "EOF", ""])


def _name(instance: AnyInstance) -> str:
    return f"NAME : {' '.join(''.join(c if c.isprintable() else ' ' for c in instance.name).split())}"


def _is_plain_tsp(instance: AnyInstance) -> bool:
    if not isinstance(instance, Instance) or len(instance.required) < instance.size:
        return False
    return not (instance.prizes.any() or instance.penalties.any() or instance.min_prize or instance.maximise)


def _keywords(instance: AnyInstance) -> Iterator[str]:
    yield _name(instance)
    plain_tsp = _is_plain_tsp(instance)
    yield f"TYPE : {instance.problem if not plain_tsp else 'TSP' if instance.symmetric else 'ATSP'}"
    yield f"DIMENSION : {instance.size}"
    if isinstance(instance, Instance) and not plain_tsp:
        yield f"MIN_PRIZE : {instance.min_prize}"
        yield f"OBJECTIVE : {instance.objective.upper()}"
    if instance.cost_per_unit != 1:
        yield f"COST_PER_UNIT : {plain(instance.cost_per_unit)}"


def _costs(instance: AnyInstance) -> Iterator[str]:
    points, section = instance.coordinates, "NODE_COORD_SECTION"
    yield f"EDGE_WEIGHT_TYPE : {'EXPLICIT' if instance.explicit_costs else instance.metric.upper()}"
    if points is not None and points.shape[1] == 3:
        yield "NODE_COORD_TYPE : THREED_COORDS"
    if instance.explicit_costs:
        yield "EDGE_WEIGHT_FORMAT : FULL_MATRIX"
        if points is not None and points.shape[1] == 2:
            section = "DISPLAY_DATA_SECTION"
            yield "DISPLAY_DATA_TYPE : TWOD_DISPLAY"
        if points is not None and instance.metric != "euclidean":
            yield f"DISPLAY_METRIC : {instance.metric.upper()}"
        yield "EDGE_WEIGHT_SECTION"
        yield from map(spelled, instance.costs)
    if points is not None:
        yield from _by_node(section, points)


def _values(instance: AnyInstance) -> Iterator[str]:
    if isinstance(instance, PriorityInstance):
        yield from _priorities(instance)
    elif not _is_plain_tsp(instance):
        yield from _by_node("PRIZE_SECTION", instance.prizes[:, None])
        yield from _by_node("PENALTY_SECTION", instance.penalties[:, None])
        for section, nodes in (("REQUIRED_SECTION", instance.required), ("FORBIDDEN_SECTION", instance.forbidden)):
            if nodes:
                yield from _node_list(section, nodes)
    if instance.labels != tuple(map(str, range(1, instance.size + 1))):
        yield "LABEL_SECTION"
        yield from (f"{node} {json.dumps(label, ensure_ascii=False)}" for node, label in enumerate(instance.labels, 1))
    if instance.depot or not _is_plain_tsp(instance):
        yield from _node_list("DEPOT_SECTION", [instance.depot])


def split_prizes(instance: PriorityInstance) -> tuple[Floats, Floats]:
    """Base prizes and extras whose sum is exactly the prize matrix."""
    prizes, base = instance.prizes, instance.base_prizes
    # Where base + extra would not give the same fraction back, the whole prize is written as the extra.
    base = np.where((base + (prizes - base) == prizes).all(axis=0), base, 0)
    return base, prizes - base


def _priorities(instance: PriorityInstance) -> Iterator[str]:
    base, extras = split_prizes(instance)
    yield from _by_node("PRIZE_SECTION", base[:, None])
    yield "PRIORITY_PRIZE_SECTION"
    for (row, node), extra in zip(np.argwhere(extras).tolist(), spelled(extras[extras != 0]).split(), strict=True):
        yield f"{row + 1} {node + 1} {extra}"


def _by_node(section: str, rows: Floats) -> list[str]:
    return [section, *(f"{node} {spelled(row)}" for node, row in enumerate(rows, 1))]


def _node_list(section: str, nodes: Iterable[int]) -> list[str]:
    return [section, *(str(node + 1) for node in nodes), "-1"]
