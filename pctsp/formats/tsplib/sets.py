"""Reads the sets of nodes of a generalised TSP or set orienteering file, and checks that they partition the nodes."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pctsp.formats.layouts.tokens import Tokens
from pctsp.formats.source import shortened
from pctsp.formats.tsplib.keys import SET_COUNTS, SET_KEYS, SET_SECTIONS
from pctsp.formats.tsplib.other_rules import CLUSTERED, GENERALISED_VRP
from pctsp.formats.tsplib.sections import Sections

GTSP_TYPES = ("GTSP", "AGTSP")
_TYPES_WITH_SETS = ("", "TSP", "ATSP", "OP", "SOP", *GTSP_TYPES)
_COLUMN_NAMES = re.compile(r"[^\S\n]*[^\W\d][^\n]*")
_PROFIT = re.compile(r"profit|prize|score|reward", re.IGNORECASE)
_MANDATORY = re.compile(r"mandatory|required", re.IGNORECASE)
_NODES = re.compile(r"vert|node|list", re.IGNORECASE)
_CLUSTERED_TSP = re.compile(r"\b(?:clustered (?:TSP|travell?ing)|CluTSP|CTSP)", re.IGNORECASE)


@dataclass
class NodeGroup:
    """One of a file's sets."""

    name: str
    nodes: list[int]
    profit: float | None = None  # None in a generalised TSP
    is_mandatory: bool = True


def has_sets(file: Sections) -> bool:
    return file.word("TYPE") in GTSP_TYPES or any(key in file for key in SET_KEYS)


def check_meaning(file: Sections) -> None:
    """Refuses a file whose sets do not mean that a tour visits one node of each, or at most one."""
    kind = file.word("TYPE")
    if "VRP" in kind or "DEMAND_SECTION" in file:
        raise file.error("TYPE" if "VRP" in kind else "DEMAND_SECTION", f"this is {GENERALISED_VRP}")
    if kind == "CTSP" or (kind not in GTSP_TYPES and _CLUSTERED_TSP.search(file.value("COMMENT"))):
        raise file.error("TYPE" if kind == "CTSP" else "COMMENT", f"this is {CLUSTERED}")
    if kind not in _TYPES_WITH_SETS:
        fault = f"sets of nodes in a file of TYPE {kind[:30]} are not supported"
        raise file.error("TYPE", f"{fault}; they open in generalised TSP and set orienteering files")


def read_sets(file: Sections) -> list[NodeGroup]:
    """The sets in the file's order. Where only they number the nodes, and do so from 0, this sets `first_number`."""
    key, *others = [key for key in file.spans if key in SET_SECTIONS] or SET_SECTIONS[:1]
    for other in others:
        raise file.error(other, f"{other} lists the sets again, after {key}")
    leading = _take_column_names(file, key)
    tokens = file.tokens(key)
    entries = _entries(file, key, tokens)
    for count in SET_COUNTS:
        if count in file and file.word(count).lstrip("0") != str(len(entries)):
            fault = f"{count} is {file.word(count)[:20] or 'blank'}, but {key} has {len(entries)} sets"
            raise tokens.error(len(tokens), fault)
    numbers = [number for entry in entries for number in tokens.values[entry][leading:].tolist()]
    is_numbered = "NODE_COORD_SECTION" in file or "DISPLAY_DATA_SECTION" in file
    if not is_numbered and sorted(numbers) == list(range(file.size)):
        file.first_number = 0
    groups: dict[str, NodeGroup] = {}
    owners: dict[int, str] = {}
    for entry in entries:
        group = _group(file, tokens, entry, leading)
        if groups.setdefault(group.name, group) is not group:
            raise tokens.error(entry.start, f"set {group.name} is in {key} twice")
        for at, node in enumerate(group.nodes, entry.start + leading):
            if node in owners:
                fault = f"is in set {owners[node]} and in set {group.name}, and sets that overlap are not supported"
                fault = f"is in set {group.name} twice" if owners[node] == group.name else fault
                raise tokens.error(at, f"node {node + file.first_number} {fault}")
            owners[node] = group.name
    depots = file.node_list("DEPOT_SECTION")[:1] if "DEPOT_SECTION" in file else []
    for node in sorted(set(range(file.size)) - owners.keys() - set(depots)):
        cut = "; the file may be cut short" if file.spans[key].end == len(file.source.text) else ""
        raise tokens.error(len(tokens), f"node {node + file.first_number} is in no set of {key}{cut}")
    profit = 0 if leading > 1 else None
    return [*groups.values(), *(NodeGroup("depot", [node], profit) for node in depots if node not in owners)]


def _take_column_names(file: Sections, key: str) -> int:
    """Takes the names of the columns off the section, and returns how many numbers come before a set's nodes.

    These are its id, then perhaps its profit, and then perhaps whether it is mandatory.
    """
    found = _COLUMN_NAMES.match(file.source.text, *file.spans[key]) if key in file else None
    if not found:
        return 2 if "TMAX" in file or file.word("TYPE") in ("OP", "SOP") else 1
    file.spans[key] = file.spans[key]._replace(start=found.end())
    names = re.findall(r"[\w-]+", re.sub(r"(?i)\b(set|cluster) ", r"\1_", found[0]))[1:]
    leading = 1
    for column in (_PROFIT, _MANDATORY):
        if not names or not column.search(names[0]):
            break
        leading, names = leading + 1, names[1:]
    if names and not _NODES.search(names[0]):
        raise file.error(key, f"the column {shortened(names[0])} of {key} is not supported")
    return leading


def _entries(file: Sections, key: str, tokens: Tokens) -> list[slice]:
    """Where each set lies among the numbers. A set ends with -1, or else with its line."""
    ends = np.flatnonzero(tokens.values == -1).tolist()
    counts = [len(text.split()) for _, text in file.lines(key)]
    is_one_set = any(file.word(count) == "1" for count in SET_COUNTS)
    if ends == [len(tokens) - 1] and counts[-1] == 1 and not is_one_set:  # this -1 ends the section
        ends, counts = [], counts[:-1]
    if not ends:
        return [slice(*bounds) for bounds in pairwise(np.cumsum([0, *counts]).tolist())]
    if ends[-1] < len(tokens) - 1:
        fault = f"set {tokens.values[ends[-1] + 1]:g} does not end with -1; the file may be cut short"
        raise tokens.error(len(tokens), fault)
    return [slice(before + 1, end) for before, end in pairwise([-1, *ends]) if end > before + 1]


def _group(file: Sections, tokens: Tokens, entry: slice, leading: int) -> NodeGroup:
    number, *values = tokens.values[entry][:leading].tolist()
    if not (0 <= number < 1e15 and number.is_integer()):
        raise tokens.error(entry.start, f"a set's number is {number:g}; it must be a whole number from 0 up")
    name = f"{number:.0f}"
    if len(values) < leading - 1:
        raise tokens.error(entry.start, f"set {name} ends before its nodes; the file may be cut short")
    group = NodeGroup(name, file.nodes(tokens, slice(entry.start + leading, entry.stop)).tolist())
    if values:
        tokens.check_amounts(slice(entry.start + 1, entry.start + 2), lambda _: f"the profit of set {name}")
        if values[1:] not in ([], [0], [1]):
            raise tokens.error(entry.start + 2, f"the mandatory mark of set {name} is {values[1]:g}; it must be 0 or 1")
        group.profit, group.is_mandatory = values[0], values[1:] == [1]
    if group.is_mandatory and not group.nodes:
        raise tokens.error(entry.start, f"set {name} has no nodes")
    return group
