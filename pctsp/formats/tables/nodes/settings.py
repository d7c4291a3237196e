"""Lines such as `# budget: 8`, which hold what does not fit in a table's columns."""

import json
from typing import Any

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.spelling import roads_from
from pctsp.formats.tables.exact_text import restore_exact_text
from pctsp.formats.tables.grid import Row, Setting
from pctsp.formats.tables.nodes.table import NodeTable
from pctsp.formats.tables.roles import YES
from pctsp.problem.arrays import to_floats
from pctsp.problem.errors import InputError
from pctsp.problem.instance import Instance

_PCTSP_KEYS = ("min_prize", "objective", "budget", "speed")
_REPEATED_KEYS = ("road", "junction", "position_costs", "exact_text")


def take_settings(table: NodeTable, draft: Draft) -> None:
    repeated: dict[str, list[Any]] = {key: [] for key in _REPEATED_KEYS}
    if any(setting.key.startswith("position_") for setting in table.settings):
        draft.make_priority_instance()
    setting = None
    try:
        for setting in table.settings:
            if setting.key in repeated:
                repeated[setting.key].append(
                    _json_list(setting) if setting.key in ("junction", "exact_text") else setting.value.split()
                )
            else:
                _take(setting, draft)
        size = len(table.rows)
        if repeated["road"] or repeated["junction"]:
            draft.fields["roads"] = roads_from(size, repeated["road"], repeated["junction"], first_number=1)
        if repeated["position_costs"]:
            costs = to_floats(repeated["position_costs"], "The position costs")
            if costs.shape != (size * size, size):
                raise InputError(f"The position costs must be {size * size:,} lines of {size} numbers.")
            draft.fields["position_costs"] = costs.reshape(size, size, size)
        if repeated["exact_text"]:
            restore_exact_text(repeated["exact_text"], draft)
    except InputError as error:
        line = setting and Row(setting.row, [])
        raise table.grid.header_error(str(error)[0].lower() + str(error)[1:], line) from None


def _take(setting: Setting, draft: Draft) -> None:
    key, value = setting.key, setting.value
    if key in _PCTSP_KEYS and draft.kind is not Instance:
        draft.notices.append(f"A TSPPP visits every node, so {key} is not used.")
    elif key.endswith("_unit") and key != "cost_per_unit":
        draft.set_unit(key.removesuffix("_unit"), value)
    elif key == "shortest_paths":
        draft.fields[key] = value.casefold() in YES
    elif key == "position_factors":
        draft.fields[key] = to_floats(value.split(), "The position factors")
    elif key == "end":
        if value != "any" and value not in draft.labels:
            raise InputError(f"There is no node {value[:40]!r} to be the end.")
        draft.fields[key] = "any" if value == "any" else draft.labels.index(value)
    elif key in ("budget", "speed"):
        draft.fields[key] = _number_or_text(value)
    elif key != "text_columns":
        draft.fields[key] = value


def _number_or_text(value: str) -> float | str:
    """Text, such as "8 h", is read with the caller's own."""
    try:
        return float(value)
    except ValueError:
        return value


def _json_list(setting: Setting) -> Any:
    try:
        return json.loads(setting.value)
    except (ValueError, RecursionError):
        raise InputError(f"Each {setting.key} is a list in JSON.") from None
