"""Writes TSPLIB: the standard keywords where they suffice, and ours for the rest."""

import json
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pctsp.formats.spelling import junction_rows, road_rows, spelled, split_prizes
from pctsp.formats.tsplib.extensions import written_name
from pctsp.problem.arrays import Floats, plain
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.roads import Roads


def write_tsplib(instance: AnyInstance) -> str:
    return "\n".join([*_keywords(instance), *_costs(instance), *_values(instance), *_trip(instance), "EOF", ""])


def write_tsplib_tour(instance: AnyInstance, tour: Sequence[int], comment: str) -> str:
    head = [_name(instance), f"COMMENT : {comment}", "TYPE : TOUR", f"DIMENSION : {len(tour)}"]
    return "\n".join([*head, *_node_list("TOUR_SECTION", tour), "EOF", ""])


def _name(instance: AnyInstance) -> str:
    return f"NAME : {written_name(instance.name)}"


def _is_plain_tsp(instance: AnyInstance) -> bool:
    if not isinstance(instance, Instance) or len(instance.required) < instance.size:
        return False
    if instance.budget is not None or instance.service.any():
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
    if instance.budget is not None:
        yield f"BUDGET : {instance.budget}"
    if instance.speed != 1:
        yield f"SPEED : {instance.speed}"
    if not instance.closed:
        yield f"END_NODE : {'ANY' if instance.fixed_end is None else instance.fixed_end + 1}"
    if instance.shortest_paths:
        yield "SHORTEST_PATHS : YES"
    for quantity, unit in instance.units.items():
        yield f"{quantity.upper()}_UNIT : {unit}"


def _costs(instance: AnyInstance) -> Iterator[str]:
    points, section = instance.coordinates, "NODE_COORD_SECTION"
    given = "EXPLICIT" if instance.roads is None else "ROADS"
    yield f"EDGE_WEIGHT_TYPE : {given if instance.explicit_costs else instance.metric.upper()}"
    if points is not None and points.shape[1] == 3:
        yield "NODE_COORD_TYPE : THREED_COORDS"
    if instance.explicit_costs:
        if instance.roads is None:
            yield "EDGE_WEIGHT_FORMAT : FULL_MATRIX"
        if points is not None and points.shape[1] == 2:
            section = "DISPLAY_DATA_SECTION"
            yield "DISPLAY_DATA_TYPE : TWOD_DISPLAY"
        if points is not None and instance.metric != "euclidean":
            yield f"DISPLAY_METRIC : {instance.metric.upper()}"
        if instance.roads is None:
            yield "EDGE_WEIGHT_SECTION"
            yield from map(spelled, instance.costs)
        else:
            yield from _roads(instance.roads)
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


def _roads(roads: Roads) -> Iterator[str]:
    yield "ROAD_SECTION"
    yield from (" ".join(map(str, row)) for row in road_rows(roads, first_number=1))
    if roads.junctions:
        yield from _json_lines("JUNCTION_SECTION", junction_rows(roads), roads.stops + 1)


def _trip(instance: AnyInstance) -> Iterator[str]:
    arguments = instance.arguments()
    if "service" in arguments:
        yield from _by_node("SERVICE_TIME_SECTION", instance.service[:, None])
    if "position_factors" in arguments:
        yield "POSITION_FACTOR_SECTION"
        yield spelled(arguments["position_factors"])
    if "position_costs" in arguments:
        yield "POSITION_COST_SECTION"
        yield from map(spelled, arguments["position_costs"].reshape(-1, instance.size))
    if columns := instance.columns:
        yield from _json_lines("COLUMN_SECTION", [list(columns), *zip(*columns.values(), strict=True)], 0)


def _json_lines(section: str, rows: Iterable[Sequence[object]], first: int) -> list[str]:
    return [section, *(f"{number} {json.dumps(row, ensure_ascii=False)}" for number, row in enumerate(rows, first))]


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
