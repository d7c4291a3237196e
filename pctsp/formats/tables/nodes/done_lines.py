"""The stops made in a table, as lines such as `# done: [1, "Mill"]`: the place in their order, and the node's name.

They name the nodes, so that they still hold when the rows are sorted.
"""

import json
from collections.abc import Sequence

from pctsp.formats.source import shortened
from pctsp.formats.spelling import reading_json_of
from pctsp.formats.tables.names import Names
from pctsp.problem.errors import InputError
from pctsp.problem.fields.field import Field


def done_entries(done: Sequence[int], names: Sequence[str]) -> list[tuple[int, str]]:
    """What each line holds. `names` are those that the table gives its rows."""
    return [(place, names[node]) for place, node in enumerate(done, 1)]


def stops_made(field: Field, lines: Sequence[str], labels: list[str]) -> list[int]:
    with reading_json_of(field):
        entries = sorted((int(place), str(name)) for place, name in map(json.loads, lines))
    if [place for place, _ in entries] != list(range(1, len(entries) + 1)):
        raise InputError(f"The lines of the stops made must be numbered from 1 to {len(entries)}, each once.")
    nodes = Names(labels, []).matching({name for _, name in entries}, by_number=False)
    nodes |= {label: node for node, label in enumerate(labels)}
    for _, name in entries:
        if name not in nodes:
            raise InputError(f"The stop {shortened(name)} has been made, but it has no row.")
    return [nodes[name] for _, name in entries]
