"""Limits in a table, as lines such as `# limit: {"most": 1, "nodes": ["Mill", "Farm"], "amounts": 1}`.

A line is a limit as JSON has it, but with the nodes' names in place of their indices, so that it still holds when rows
are sorted or deleted. A limit that is too long for a cell takes several lines, which hold in any order. Each has some
of the nodes, and `"part": [the limit's number, the line's number, the number of lines]`.
"""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.source import listed
from pctsp.formats.spelling import reading_json_of
from pctsp.formats.tables.names import loose_key
from pctsp.problem.arrays import checked_list
from pctsp.problem.errors import InputError
from pctsp.problem.fields.field import Field
from pctsp.problem.limit import Limit

Entry = dict[str, Any]

_LONGEST_PART = 20_000  # characters of names and amounts


def limit_entries(field: Field, limits: Sequence[Limit], names: Sequence[str]) -> Iterator[Entry]:
    """What each line holds. `names` are those that the table gives its rows."""
    for number, entry in enumerate(field.shape.to_json(limits), 1):
        if "nodes" not in entry:
            yield entry
            continue
        nodes, amounts = [names[node] for node in entry["nodes"]], entry["amounts"]
        step = max(1, _LONGEST_PART // (max(len(json.dumps(name)) for name in nodes) + 30))
        parts = [slice(first, first + step) for first in range(0, len(nodes), step)]
        for at, part in enumerate(parts, 1):
            own = {"nodes": nodes[part], "amounts": amounts[part] if isinstance(amounts, list) else amounts}
            yield ({"part": [number, at, len(parts)]} if len(parts) > 1 else {}) | entry | own


class LimitLines:
    """Reads the lines one by one, so that the caller can say in which of them a fault lies."""

    def __init__(self, field: Field, draft: Draft) -> None:
        self.field, self.draft = field, draft
        self.entries: list[Entry] = []
        self.split: dict[int, tuple[Entry, set[int]]] = {}  # by a limit's number, its entry and the parts still to come

    def add(self, line: str) -> None:
        with reading_json_of(self.field):
            entry = json.loads(line)
            if "nodes" in entry.keys():  # noqa: SIM118 (it fails for anything but an object)
                entry["nodes"] = list(map(str, checked_list(entry["nodes"], "nodes")))
                if not isinstance(entry["amounts"], list):
                    entry["amounts"] = [entry["amounts"]] * len(entry["nodes"])
                if len(entry["amounts"]) != len(entry["nodes"]):
                    raise InputError("A limit must have one amount for each of its nodes.")
            elif isinstance(entry["amounts"], list | dict):
                raise InputError("A limit in a table needs the names of its nodes, unless one amount holds for all.")
            if "part" in entry:
                self._add_part(entry, *entry.pop("part"))
            else:
                self.entries.append(entry)

    def _add_part(self, entry: Entry, number: int, part: int, parts: int) -> None:
        if number not in self.split:
            self.entries.append(entry | {"nodes": [], "amounts": []})
            self.split[number] = self.entries[-1], set(range(1, min(parts, self.draft.kind.max_nodes) + 1))
        whole, missing = self.split[number]
        if part not in missing or entry | {"nodes": whole["nodes"], "amounts": whole["amounts"]} != whole:
            raise InputError(f"Part {part} of limit {number} is repeated, or differs in its name or bounds.")
        missing.remove(part)
        whole["nodes"] += entry["nodes"]
        whole["amounts"] += entry["amounts"]

    def limits(self) -> Any:
        for number, (_, missing) in self.split.items():
            if missing:
                raise InputError(f"The line with part {min(missing)} of limit {number} is missing.")
        rows = self._rows()
        for entry in self.entries:
            if "nodes" in entry:
                kept = [at for at, name in enumerate(entry["nodes"]) if name in rows]
                entry["nodes"] = [rows[entry["nodes"][at]] for at in kept]
                entry["amounts"] = [entry["amounts"][at] for at in kept]
        with reading_json_of(self.field):
            return self.field.shape.from_json(self.entries, self.field, self.draft.size)

    def _rows(self) -> dict[str, int]:
        """The row of each name. A spreadsheet may have respelled one, as when it saves 007 as 7."""
        labels, notices = self.draft.labels, self.draft.notices
        rows = {label: node for node, label in enumerate(labels)}
        named = dict.fromkeys(name for entry in self.entries for name in entry.get("nodes", ()))
        unnamed: dict[str, list[str]] = {}
        for label in labels:
            if label not in named:
                unnamed.setdefault(loose_key(label), []).append(label)
        respelled = {}
        for name in named:
            if name not in rows and len(alike := unnamed.pop(loose_key(name), [])) == 1:
                respelled[name], rows[name] = alike[0], rows[alike[0]]
        if respelled:
            notices.append(f"In the limits, {listed([*respelled])} are taken to be {listed([*respelled.values()])}.")
        if lost := [name for name in named if name not in rows]:
            notices.append(
                f"The limits name nodes that have no row, and no longer count them: {listed(lost)}. "
                "If a node was renamed, rename it in the lines of the limits too."
            )
        return rows
