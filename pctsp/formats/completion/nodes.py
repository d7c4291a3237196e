"""Nodes that are picked out by name: the depot, the end, and those to leave out."""

import re

import numpy as np

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.options import HOURS, ReadOptions
from pctsp.formats.source import Remedy, did_you_mean, listed, shortened
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.roles import words
from pctsp.problem.arrays import to_floats
from pctsp.problem.errors import InputError
from pctsp.problem.fields.by_node import Array
from pctsp.problem.fields.table import all_fields

# Why a row may be no data, as `leave_out` names it and as a sentence does.
SUSPECTS = {
    "hidden": "Rows that are hidden in the sheet",
    "unplaced": "Rows with no place",
    "zero": "Places at 0, 0, where a failed address search puts them",
    "far": "Places far from all the others",
}

_DEPOT_WORDS = {"depot", "deposito", "depo", "warehouse"}
_START_WORDS = {"start", "hq", "headquarters", "home", "base", "origin", "hub", "lager", "almacen", "entrepot"}
_BESIDE_START_WORDS = {"the", "our", "main", "central", "point", "location"}
_SHOP_CHAINS = re.compile(r"(?:home|office) depot|(?:chemist|carphone|builders) warehouse")


def find_node(draft: Draft, name: object, what: str) -> int:
    """The node with this label or id."""
    text, labels = str(name).strip(), draft.labels
    found = Names(labels, draft.ids).matching([text], by_number=False)
    if text in found:
        return found[text]
    if text in labels:
        return labels.index(text)
    hint = did_you_mean(text, labels) or f"; the nodes are {listed(labels)}."
    raise InputError(f"There is no node {shortened(text)} {what}{hint}")


def settle_ends(draft: Draft, options: ReadOptions) -> None:
    if options.depot is not None:
        draft.fields["depot"] = find_node(draft, options.depot, "to be the depot")
        _replace_depot_notice(draft, [])
    elif draft.may_find_depot:
        _depot_by_name(draft)
    if options.end == "any":
        draft.fields["end"] = "any"
    elif options.end == "depot" and "depot" not in map(str.casefold, draft.labels):
        draft.fields.pop("end", None)
    elif options.end is not None:
        draft.fields["end"] = find_node(draft, options.end, "to be the end")


def leave_out(draft: Draft, options: ReadOptions) -> None:
    """Drops the nodes that the caller names, by label or by reason, and names the other suspects."""
    dropped = set(draft.left_out)
    for name in options.leave_out:
        if name in SUSPECTS:
            dropped.update(draft.suspects.get(name, ()))
        elif name != HOURS or name in draft.labels:
            dropped.add(find_node(draft, name, "to leave out"))
    labels = draft.labels
    for reason, nodes in draft.suspects.items():
        if kept := [labels[node] for node in nodes if node not in dropped]:
            draft.notices.append(f"{SUSPECTS[reason]}: {listed(kept)}. They are kept; leave_out={reason!r} drops them.")
            draft.remedies.append(Remedy(f"Leave out {listed(kept, 3)}", {"leave_out": [reason]}))
    if dropped:
        draft.notices.append(f"Left out: {listed([labels[node] for node in sorted(dropped)], 12)}.")
        _keep(draft, [node for node in range(draft.size) if node not in dropped])


def _keep(draft: Draft, kept: list[int]) -> None:
    fields, labels, size = draft.fields, draft.labels, draft.size
    if not kept:
        raise InputError("Every node is left out.")
    if fields.keys() & {"position_factors", "position_costs"}:
        raise InputError("Travel depends on position here, so no node can be left out.")
    if "coordinates" in fields:
        fields["coordinates"] = to_floats(fields["coordinates"], "The coordinates")
    table = all_fields()
    sized = [value for name, value in fields.items() if isinstance(table[name].shape, Array)]
    if any(np.ndim(values) and len(values) != size for values in [*sized, labels, *fields.get("columns", {}).values()]):
        raise InputError(f"Not every list has one entry for each of the {size} nodes.")
    if isinstance(fields.get("end"), int) and fields["end"] not in kept:
        raise InputError(f"The end, {shortened(labels[fields['end']])}, cannot be left out.")
    if fields.setdefault("depot", 0) not in kept:
        _replace_depot_notice(draft, [f"The first node that is left, {labels[kept[0]]!r}, is the depot."])
        fields["depot"] = kept[0]
    if "roads" in fields:
        fields["roads"] = fields["roads"].keeping(kept, labels, fields.get("coordinates"))
    fields["labels"] = labels
    for name, value in fields.items():
        if name == "prizes" and np.ndim(value) == 2:
            fields[name] = value[: len(kept), kept]
        elif not isinstance(table[name].shape, Array) or np.ndim(value):  # one amount may stand for all nodes
            fields[name] = table[name].shape.for_nodes(value, table[name], kept)
    draft.ids = [draft.ids[node] for node in kept] if draft.ids else []


def _replace_depot_notice(draft: Draft, notices: list[str]) -> None:
    if draft.depot_notice in draft.notices:
        at = draft.notices.index(str(draft.depot_notice))
        draft.notices[at : at + 1] = notices
    else:
        draft.notices += notices
    draft.depot_notice = notices[0] if notices else None


def _depot_by_name(draft: Draft) -> None:
    """Takes the one node that is called the depot, unless its prize makes it look like a customer."""
    labels = draft.labels
    strengths = [depot_strength(label) for label in labels]
    named = [node for node, strength in enumerate(strengths) if strength == max(strengths) > 0]
    if not named or named[0] == 0:
        return
    node, prizes = named[0], draft.fields.get("prizes", 0)
    has_prize = np.ndim(prizes) == 1 and prizes[node] > 0
    is_plainly_named = words(labels[node]) == ["depot"]
    is_ruled_out = node in draft.fields.get("forbidden", ()) or node == draft.fields.get("end")
    if len(named) > 1 or is_ruled_out or (has_prize and not is_plainly_named):
        names = listed([labels[node] for node in named])
        draft.notices.append(f"If the tour should start at {names} and not at {labels[0]!r}, give the depot.")
    else:
        draft.fields["depot"] = node
        _replace_depot_notice(draft, [f"No depot is marked, so it is {labels[node]!r}, by its name."])


def depot_strength(label: str) -> int:
    """3 for "Main depot", 2 for "Depot Lyon", 1 for "Home", and 0 for a name that says nothing."""
    parts = [word.rstrip("0123456789") for word in words(label) or [""]] + re.findall(r"\((\w+)\)", label.casefold())
    telling = set(parts) - _BESIDE_START_WORDS - {""}
    if telling & _DEPOT_WORDS and not _SHOP_CHAINS.search(" ".join(parts)):
        return 3 if telling == {"depot"} else 2
    return int(bool(telling) and telling <= _START_WORDS)
