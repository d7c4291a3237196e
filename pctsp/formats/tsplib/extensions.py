"""Reads our own keywords and sections for a trip: its limits, its end, units, roads and travel by position."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.spelling import roads_from
from pctsp.formats.tsplib.sections import Sections
from pctsp.problem.roads import Roads
from pctsp.problem.units import QUANTITIES


def written_name(name: str) -> str:
    """A name as the value of NAME. One that a line cannot hold as it is becomes a string in JSON."""
    is_plain = name.isprintable() and name == name.strip() and not name.startswith('"')
    return name if is_plain else json.dumps(name)


def read_name(value: str) -> str:
    """Undoes `written_name`. Quotation marks that another program has put around a plain name stay."""
    with suppress(ValueError):
        if value.startswith('"') and written_name(name := json.loads(value)) == value:
            return str(name)
    return value


def read_extensions(file: Sections, draft: Draft) -> None:
    for quantity in QUANTITIES:
        draft.set_unit(quantity, file.value(f"{quantity.upper()}_UNIT"))
    if "END_NODE" in file:
        is_any = file.word("END_NODE") == "ANY"
        ends = ["any"] if is_any else file.nodes(file.tokens("END_NODE"), slice(None), "end node").tolist()
        if len(ends) != 1:
            raise file.error("END_NODE", "END_NODE must be one node, or ANY")
        draft.fields["end"] = ends[0]
    if "SHORTEST_PATHS" in file:
        if file.word("SHORTEST_PATHS") not in ("YES", "NO"):
            raise file.error("SHORTEST_PATHS", "SHORTEST_PATHS must be YES or NO")
        draft.fields["shortest_paths"] = file.word("SHORTEST_PATHS") == "YES"
    if "COLUMN_SECTION" in file:
        draft.fields["columns"] = _columns(file)


def read_position_rules(file: Sections, draft: Draft) -> None:
    for key, name, dimensions in (
        ("POSITION_FACTOR_SECTION", "position_factors", 1),
        ("POSITION_COST_SECTION", "position_costs", 3),
    ):
        if key in file:
            tokens, needed = file.tokens(key), file.size**dimensions
            if len(tokens) != needed:
                fault = f"DIMENSION {file.size} needs {needed:,} numbers in {key}, but there are {len(tokens):,}"
                raise tokens.error(needed, fault)
            draft.fields[name] = tokens.values.reshape((file.size,) * dimensions)


def read_roads(file: Sections) -> Roads:
    """Junctions are numbered on from the last node."""
    junctions = list(_json_lines(file, "JUNCTION_SECTION"))
    tokens, rows = file.rows("ROAD_SECTION", "from to distance")
    tokens.check_amounts(slice(2, None, 3), lambda road: f"the distance of road {road + 1}")
    with file.faults_at("ROAD_SECTION"):
        return roads_from(file.size, rows, junctions, file.first_number)


def _columns(file: Sections) -> dict[str, list[str]]:
    rows = list(_json_lines(file, "COLUMN_SECTION"))
    if len(rows) != file.size + 1 or len({len(row) for row in rows}) > 1:
        raise file.error("COLUMN_SECTION", "COLUMN_SECTION needs a line of headers, and one as long for each node")
    return {str(header): [str(cell) for cell in cells] for header, *cells in zip(*rows, strict=True)}


def _json_lines(file: Sections, key: str) -> Iterator[list[Any]]:
    """Lines of a number and a JSON list."""
    for line, text in file.lines(key):
        try:
            entry = json.loads(text.split(maxsplit=1)[1])
        except (ValueError, IndexError, RecursionError):
            entry = None
        if not isinstance(entry, list):
            raise file.source.error(f"each entry of {key} is a number and a list in JSON", line)
        yield entry
