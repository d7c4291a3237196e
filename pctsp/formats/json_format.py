"""Our own format: versioned JSON that holds everything about an instance, exactly.

Costs that follow from coordinates are not stored, nor is anything that has its default. `null` is no connection.
"""

import json
from typing import Any

import numpy as np

from pctsp.formats.completion.draft import Draft
from pctsp.formats.completion.roads import junction_rows, road_rows, roads_from
from pctsp.formats.source import Source, shortened
from pctsp.problem.arrays import Floats, all_whole, plain, to_floats, to_node, to_nodes
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.metrics import GREAT_CIRCLES
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.units import checked_units

FORMAT = "pctsp-instance"
VERSION = 3  # the newest; an instance is written in the oldest version that can hold it

_KINDS: dict[str, type[AnyInstance]] = {"PCTSP": Instance, "TSPPP": PriorityInstance}
_SHARED_KEYS = ("name", "notices", "labels", "depot", "coordinates", "metric", "cost_per_unit", "costs", "prizes")
_SHARED_KEYS_OF_VERSION_2 = ("end", "shortest_paths", "roads", "junctions", "units", "columns")
_OWN_KEYS = {
    "PCTSP": ("penalties", "min_prize", "objective", "required", "forbidden", "budget", "service", "speed"),
    "TSPPP": ("position_prizes", "position_factors", "position_costs"),
}
_LISTS = ("costs", "coordinates", "notices", "required", "forbidden", "position_prizes", "labels", "roads", "junctions")


def to_dict(instance: AnyInstance) -> dict[str, Any]:
    """The instance as values that strict JSON takes."""
    data: dict[str, Any] = {"format": FORMAT, "version": 1, "problem": instance.problem, "name": instance.name}
    optional = {
        "notices": (list(instance.notices), []),
        "labels": (list(instance.labels), [str(node + 1) for node in range(instance.size)]),
        "depot": (instance.depot, 0),
        "metric": (instance.metric, "euclidean"),
        "cost_per_unit": (plain(instance.cost_per_unit), 1),
    }
    if isinstance(instance, Instance):
        data |= {"objective": instance.objective, "min_prize": instance.min_prize}
        data |= {"prizes": _listed(instance.prizes), "penalties": _listed(instance.penalties)}
        optional |= {"required": (list(instance.required), []), "forbidden": (list(instance.forbidden), [])}
    else:
        data |= _position_prizes(instance)
    data |= {key: value for key, (value, default) in optional.items() if value != default}
    if instance.coordinates is not None:
        data["coordinates"] = _listed(instance.coordinates)
    if instance.explicit_costs and instance.roads is None:
        data["costs"] = _listed(instance.costs)
    newer = _keys_of_version_2(instance)
    if newer or data.get("objective") == "prize":
        data["version"] = 2
    if instance.metric == GREAT_CIRCLES["mi"]:
        data["version"] = 3
    return data | newer


def from_dict(data: Any) -> AnyInstance:
    """The instance that `to_dict` described, in this version or an earlier one."""
    draft = _draft(data)
    return draft.kind(**draft.fields)


def write_json(instance: AnyInstance) -> str:
    """One key a line, and one row of a table a line."""
    lines = []
    for key, value in to_dict(instance).items():
        is_table = isinstance(value, list) and value and isinstance(value[0], list)
        rows = ",\n    ".join(json.dumps(row, ensure_ascii=False) for row in (value if is_table else [value]))
        lines.append(f'  "{key}": [\n    {rows}\n  ]' if is_table else f'  "{key}": {rows}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_json(source: Source, data: Any) -> Draft:
    try:
        draft = _draft(data)
    except InputError as error:
        raise source.error_from(error) from None
    draft.notices = [str(notice) for notice in draft.fields.pop("notices", [])]
    return draft


def parse_json(source: Source) -> Any:
    text = source.text
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cut = "; the file may be cut short" if error.pos >= len(text.rstrip()) else ""
        raise source.error(f"this is not valid JSON ({error.msg.lower()}){cut}", error.lineno) from None
    except (RecursionError, ValueError):
        raise source.error("this JSON is nested too deeply, or holds a number that is too long") from None


def _listed(values: Floats) -> list[Any]:
    if values.ndim > 1:
        return [_listed(row) for row in values]
    missing = np.isinf(values)
    # A negative zero is whole, but only a float keeps its sign, and the fingerprint sees it.
    whole = all_whole(values) and not np.signbit(values[values == 0]).any()
    row: list[Any] = np.where(missing, 0, values).astype(np.int64 if whole else np.float64).tolist()
    for at in np.flatnonzero(missing).tolist():
        row[at] = None
    return row


def _keys_of_version_2(instance: AnyInstance) -> dict[str, Any]:
    arguments = instance.arguments()
    data: dict[str, Any] = {}
    for key in ("budget", "speed", "end", "shortest_paths", "units", "service", "position_factors", "position_costs"):
        if key in arguments:
            data[key] = _listed(arguments[key]) if isinstance(arguments[key], np.ndarray) else arguments[key]
    if instance.columns:
        data["columns"] = {header: list(cells) for header, cells in instance.columns.items()}
    if instance.roads is not None:
        data["roads"] = road_rows(instance.roads)
        if instance.roads.junctions:
            data["junctions"] = junction_rows(instance.roads)
    return data


def _position_prizes(instance: PriorityInstance) -> dict[str, Any]:
    """The whole matrix, or where that is longer, base prizes and `[position, node, prize]` for the other places."""
    prizes = instance.prizes
    rows, nodes = np.nonzero(prizes != instance.base_prizes)
    if 3 * len(rows) > prizes.size:
        return {"prizes": _listed(prizes)}
    places = zip((rows + 1).tolist(), nodes.tolist(), _listed(prizes[rows, nodes]), strict=True)
    return {"prizes": _listed(instance.base_prizes), "position_prizes": [list(place) for place in places]}


def _draft(data: Any) -> Draft:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'This JSON is not an instance, which starts with "format": "{FORMAT}".')
    if data.get("version") not in range(1, VERSION + 1):
        version = json.dumps(data.get("version"))[:30]
        raise InputError(f"The format's version is {version}, but this pctsp reads versions 1 to {VERSION}.")
    problem = str(data.get("problem", "PCTSP")).strip().upper()
    if problem not in _KINDS:
        raise InputError(f"The problem is {shortened(problem)}; it must be PCTSP or TSPPP.")
    fields = {key: value for key, value in data.items() if key not in ("format", "version", "problem")}
    for key in sorted(fields.keys() - {*_SHARED_KEYS, *_SHARED_KEYS_OF_VERSION_2, *_OWN_KEYS[problem]}):
        raise InputError(f"The key {shortened(key)} is no part of a {problem} instance.")
    draft = Draft({key: value for key, value in fields.items() if value is not None}, _KINDS[problem])
    for key in (*_LISTS, "position_costs"):
        if not isinstance(draft.fields.get(key, []), list):
            raise InputError(f"The {key} must be a list.")
    if not draft.has_own_costs and "coordinates" not in draft.fields:
        raise InputError("An instance needs costs or coordinates.")
    _take_roads(draft)
    draft.kind.check_size(draft.size)
    _check_texts(draft)
    if "end" in draft.fields:
        draft.fields["end"] = _whole(draft.fields["end"])
    if "position_costs" in draft.fields:
        draft.fields["position_costs"] = to_floats(list(map(_costs, draft.fields["position_costs"])), "The costs")
    for key in draft.fields.keys() & {"prizes", "penalties", "service"}:
        draft.fields[key] = to_floats(draft.fields[key], f"The {key}")
    draft.fields["depot"] = to_node(_whole(draft.fields.get("depot", 0)), draft.size, "The depot")
    for key in draft.fields.keys() & {"required", "forbidden"}:
        draft.fields[key] = to_nodes(map(_whole, draft.fields[key]), draft.size, key)
    if "costs" in draft.fields:
        draft.fields["costs"] = _costs(draft.fields["costs"])
    if "position_prizes" in draft.fields:
        draft.fields["prizes"] = _prize_matrix(draft, draft.fields.pop("position_prizes"))
    return draft


def _take_roads(draft: Draft) -> None:
    rows, junctions = draft.fields.pop("roads", None), draft.fields.pop("junctions", [])
    if rows is None and junctions:
        raise InputError("There are junctions, but no roads.")
    if rows is not None:
        lists = [draft.fields.get(key) for key in ("labels", "coordinates", "prizes")]
        stops = next((len(values) for values in lists if isinstance(values, list)), None)
        if stops is None or "costs" in draft.fields:
            raise InputError("Roads take the place of costs, and need labels, coordinates or prizes for the nodes.")
        draft.fields["roads"] = roads_from(stops, rows, junctions)


def _check_texts(draft: Draft) -> None:
    if "units" in draft.fields:
        draft.fields["units"] = checked_units(draft.fields["units"])
    columns = draft.fields.get("columns", {})
    if not isinstance(columns, dict) or not all(isinstance(cells, list) for cells in columns.values()):
        raise InputError("The columns must map each header to a list of one text a node.")


def _whole(value: Any) -> Any:
    """JSON has one kind of number, so 1.0 is an index too."""
    return plain(value) if isinstance(value, float) else value


def _costs(rows: list[Any]) -> Floats:
    costs = to_floats(rows, "The costs")
    if costs.ndim == 2:
        for row in np.flatnonzero(np.isnan(costs).any(axis=1)).tolist():
            costs[row, [value is None for value in rows[row]]] = np.inf
    return costs


def _prize_matrix(draft: Draft, places: list[Any]) -> Floats:
    size, base = draft.size, draft.fields.get("prizes", np.zeros(draft.size))
    if base.shape != (size,):
        raise InputError(f"With position_prizes, the prizes must be one number for each of the {size} nodes.")
    prizes = np.tile(base, (size, 1))
    for place in places:
        match place:
            case [int(position), int(node), int(prize) | float(prize)] if 1 <= position <= size and 0 <= node < size:
                prizes[position - 1, node] = to_floats(prize, "The position prizes")
            case _:
                expected = f"[position from 1 to {size}, node from 0 to {size - 1}, prize]"
                raise InputError(f"An entry of position_prizes is {shortened(str(place))}; it must be {expected}.")
    return prizes
