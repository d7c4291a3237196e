"""States a generalised TSP or a set orienteering problem as an instance with one limit on each set."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pctsp.formats.completion.nodes import SUSPECTS, find_node
from pctsp.formats.drafts.draft import Draft
from pctsp.formats.options import HOURS, ReadOptions
from pctsp.formats.source import listed
from pctsp.formats.tsplib.dummy_nodes import DUMMY_DEPOT, DUMMY_END, add_copies, add_dummy, travel_costs, use_matrix
from pctsp.formats.tsplib.keys import key_of
from pctsp.formats.tsplib.sections import Sections
from pctsp.formats.tsplib.sets import NodeGroup
from pctsp.formats.tsplib.values import read_number
from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.problem.fields.limits import check_count
from pctsp.problem.fields.table import all_fields
from pctsp.problem.limit import Limit
from pctsp.problem.rules.limits import GROUP_SEPARATOR

SET_COLUMN = "Set"
_FIELDS_BESIDE_SETS = {"name", "labels", "costs", "coordinates", "metric", "cost_per_unit", "units", "depot", "budget"}
# With dummy nodes, these arguments would apply to nodes or legs that the file does not have.
_NOT_WITH_DUMMIES = ("costs", "shortest_paths", "service", "priority_prizes", "position_factors", "position_costs")
_METRICS_WITHOUT_SHORTCUTS = ("CEIL_2D", "ATT", "GEO", "euclidean", "great_circle")
_MOST_CHECKED_TRIANGLES = 50_000_000


def take_sets(file: Sections, groups: list[NodeGroup], draft: Draft, options: ReadOptions) -> None:
    """Adds the prizes, the budget, the ends and the limits that the sets stand for."""
    for name in sorted(draft.fields.keys() - _FIELDS_BESIDE_SETS):
        field = all_fields()[name]
        raise file.error(key_of(field), f"a file with sets of nodes cannot also give the {field.label}")
    try:
        model = _SetModel(file, groups, draft, options)
    except InputError as error:
        raise file.source.error_from(error) from None
    model.build()


class _SetModel:
    """The caller's `leave_out`, `depot` and `end` are heeded here already, since they decide which limits there are."""

    def __init__(self, file: Sections, groups: list[NodeGroup], draft: Draft, options: ReadOptions) -> None:
        self.file, self.draft, self.options = file, draft, options
        self.has_profits = any(group.profit is not None for group in groups)
        self.all_groups = groups
        names = [name for name in options.leave_out if name not in (*SUSPECTS, HOURS)]
        left_out = {find_node(draft, name, "to leave out") for name in names}
        remaining = [replace(group, nodes=[node for node in group.nodes if node not in left_out]) for group in groups]
        self.groups = {group.name: group for group in remaining if group.nodes}
        if not self.groups:
            raise InputError("Every node is left out.")
        self.depot: int | None = None if draft.fields.get("depot") in left_out else draft.fields.get("depot")
        if options.depot not in (None, DUMMY_DEPOT):
            self.depot = find_node(draft, options.depot, "to be the depot")
            if self.depot in left_out:
                raise InputError(f"The depot, {draft.labels[self.depot]!r}, cannot be left out.")
        self.ties: dict[str, list[int]] = {}  # further nodes of which a tour visits exactly one, by the limit's name
        check_count(len(self.groups), draft.size)

    def build(self) -> None:
        draft, given = self.draft, self.options.limits
        if self.has_profits:
            draft.notices.append(
                "Read as set orienteering: each node has its set's profit, and at most one node of a set is visited."
            )
            self._tell_shortcuts()
        elif isinstance(given, Sequence) and not given:
            self._take_columns()
            return  # the caller drops the limits, which leaves the plain TSP
        else:
            draft.notices.append("Read as a generalised TSP: the tour visits exactly one node of each set.")
            draft.fields["objective"] = "cost"
        if empty := [group.name for group in self.all_groups if group.name not in self.groups]:
            draft.notices.append(f"Sets that have no nodes left are not visited: {listed(empty)}.")
        self._take_budget()
        self._take_ends()
        self._take_columns()
        self._take_limits()

    def _take_budget(self) -> None:
        file, options, notices = self.file, self.options, self.draft.notices
        if "TMAX" in file and options.sets_own_goal:
            notices.append(f"The file's budget (TMAX {file.value('TMAX')[:20]}) is not applied.")
        elif "TMAX" in file:
            self.draft.fields["budget"] = read_number(file, "TMAX")
        elif self.has_profits and not ("budget" in self.draft.fields | options.fields or options.sets_own_goal):
            raise file.source.error("the sets have profits, but there is no TMAX; give it, or a budget", 1)
        if self.has_profits and "%" in str(options.min_prize):
            notices.append("The minimum is a share of all nodes' prizes, in which a set's profit counts once a node.")

    def _named_set(self, key: str) -> NodeGroup | None:
        if key not in self.file:
            return None
        name = f"{read_number(self.file, key):.15g}"
        if name not in self.groups:
            is_listed = any(group.name == name for group in self.all_groups)
            fault = "that set has no nodes left" if is_listed else "there is no such set"
            raise self.file.error(key, f"{key} is {name}, but {fault}")
        return self.groups[name]

    def _start_and_end(self) -> tuple[NodeGroup, NodeGroup | None]:
        """The set in which the tour starts, and the one in which it ends if that is another."""
        groups = list(self.groups.values())
        if self.depot is not None:
            start = next(group for group in groups if self.depot in group.nodes)
        elif named := self._named_set("START_SET"):
            start = named
        elif self.has_profits:
            start = min(groups, key=lambda group: min(group.nodes))
            self.draft.notices.append(f"There is no START_SET, so it is set {start.name}, which has the first node.")
        else:
            start = min(groups, key=lambda group: (len(group.nodes), min(group.nodes)))
        if self.options.end not in (None, DUMMY_END) or self.file.word("END_SET") == self.file.word("START_SET"):
            return start, None
        end = self._named_set("END_SET")
        return start, None if end is start else end

    def _take_ends(self) -> None:
        fields, notices = self.draft.fields, self.draft.notices
        start, end = self._start_and_end()
        if start.profit:
            notices.append(
                f"The tour starts in set {start.name}, so it always collects its profit of {start.profit:g}."
            )
        if self.depot is not None or len(start.nodes) == 1:
            self._take_depot(start)
        elif end is None and self.options.end in (None, "depot"):
            self._start_and_return_in(start)
        else:
            self._prepare_dummies(start, "depot", 1)
            fields["depot"] = add_dummy(self.draft, DUMMY_DEPOT, start.nodes)
            notices.append(
                f"The tour may start at any node of set {start.name}, so {DUMMY_DEPOT!r} was added, and is joined to "
                f"them at no cost. depot={self._label(start)!r} fixes the start and adds no node."
            )
        if end is not None and len(end.nodes) == 1:
            fields["end"] = end.nodes[0]
        elif end is not None:
            self._prepare_dummies(end, "end", 1)
            fields["end"] = add_dummy(self.draft, DUMMY_END, end.nodes)
            notices.append(
                f"The tour may end at any node of set {end.name}, so {DUMMY_END!r} was added, and is joined to them "
                f"at no cost. end={self._label(end)!r} fixes the end and adds no node."
            )

    def _take_depot(self, start: NodeGroup) -> None:
        """A limit does not count the depot, so its set has none."""
        draft, labels = self.draft, self.draft.labels
        draft.fields["depot"] = depot = start.nodes[0] if self.depot is None else self.depot
        del self.groups[start.name]
        if others := [node for node in start.nodes if node != depot]:
            draft.fields["forbidden"] = others
            draft.notices.append(
                f"The depot, {labels[depot]!r}, is the visit to set {start.name}, so the set's other nodes are "
                f"forbidden: {listed([labels[node] for node in others])}."
            )
        elif self.depot is None and not self.has_profits:
            draft.notices.append(f"Node {labels[depot]!r} is alone in its set, so it is the depot.")

    def _start_and_return_in(self, start: NodeGroup) -> None:
        """Cuts the cycle open at this set. The tour runs from the dummy depot to a node, and on to that node's copy."""
        draft = self.draft
        if self.has_profits:
            raise self.file.error(
                "START_SET",
                f"the tour starts and ends in set {start.name}, which has several nodes, and the file does not say "
                f"whether at the same one; choose it, as with depot={self._label(start)!r}",
            )
        self._prepare_dummies(start, "depot", len(start.nodes) + 1)
        copies = add_copies(draft, start.nodes)
        draft.fields["depot"] = dummy = add_dummy(draft, DUMMY_DEPOT, start.nodes + copies)
        costs = draft.fields["costs"]
        if not np.array_equal(costs, costs.T):  # a symmetric matrix stays so, since it is solved faster
            costs[dummy, copies] = costs[start.nodes, dummy] = np.inf
        # Either a node is visited, or the copy of another one. So the copy that is visited is that of the visited node.
        for node, own in zip(start.nodes, copies, strict=True):
            name = f"Node or another's copy{GROUP_SEPARATOR}{draft.labels[node]}"
            self.ties[name] = [node, *(copy for copy in copies if copy != own)]
        draft.notices.append(
            f"No node is certain to be visited, so {DUMMY_DEPOT!r} and a copy of each node of set {start.name} were "
            "added. The dummy is joined at no cost to one of these nodes and to its copy, so the tour between the two "
            f"is the file's closed tour. depot={self._label(start)!r} adds no nodes, but finds only the best tour "
            "through that node."
        )

    def _prepare_dummies(self, group: NodeGroup, argument: str, added: int) -> None:
        for name in _NOT_WITH_DUMMIES:
            if (value := getattr(self.options, name)) is not None and value is not False:
                fault = f"{name} cannot be used while the {argument} may be any node of set {group.name}"
                raise self.file.source.error(f"{fault}; choose it, as with {argument}={self._label(group)!r}")
        use_matrix(self.draft, self.file.source, self.options, added)
        group.is_mandatory = True

    def _label(self, group: NodeGroup) -> str:
        return self.draft.labels[min(group.nodes)]

    def _take_columns(self) -> None:
        """Added nodes are in no set, and have no prize."""
        names, prizes = np.full(self.draft.size, "", dtype=object), np.zeros(self.draft.size)
        for group in self.all_groups:
            names[group.nodes], prizes[group.nodes] = group.name, group.profit or 0
        self.draft.fields["columns"] = {SET_COLUMN: names.tolist()}
        if self.has_profits:
            self.draft.fields["prizes"] = prizes

    def _take_limits(self) -> None:
        counts = [
            (f"{SET_COLUMN}{GROUP_SEPARATOR}{group.name}", group.nodes, 1 if group.is_mandatory else None)
            for group in self.groups.values()
        ]
        counts += [(name, nodes, 1) for name, nodes in self.ties.items()]
        self.draft.fields["limits"] = [
            Limit(np.bincount(nodes, minlength=self.draft.size).astype(float), most=1, least=least, name=name)
            for name, nodes, least in counts
        ]

    def _tell_shortcuts(self) -> None:
        """The literature lets a tour pass through a set again, for no profit. That can only help as a shortcut."""
        draft, options = self.draft, self.options
        if "costs" not in draft.fields and (options.metric or draft.fields["metric"]) in _METRICS_WITHOUT_SHORTCUTS:
            return
        found = _has_shortcut(travel_costs(draft, self.file.source, options), list(self.groups.values()))
        if found is not False and not options.shortest_paths:
            draft.notices.append(
                f"{'The' if found else 'If the'} costs break the triangle inequality, {'so ' if found else ''}visiting "
                "a set twice could shorten a tour. The limits allow one visit; shortest_paths=True lets a leg pass "
                "through other nodes."
            )


def _has_shortcut(costs: Floats, groups: list[NodeGroup]) -> bool | None:
    """Whether a node of a set of several shortens a leg between two sets. None if there are too many to check."""
    direct = costs * (1 - 1e-9)
    for group in groups:
        direct[np.ix_(group.nodes, group.nodes)] = 0
    for checked, node in enumerate(node for group in groups if len(group.nodes) > 1 for node in group.nodes):
        if checked * costs.size > _MOST_CHECKED_TRIANGLES:
            return None
        if (costs[:, node, None] + costs[node] < direct).any():
            return True
    return False
