"""The values in a table of nodes: names, places, amounts and marks."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import takewhile

import numpy as np

from pctsp.formats.completion.draft import Draft
from pctsp.formats.source import listed, shortened
from pctsp.formats.tables.grid import from_text
from pctsp.formats.tables.names import distinct
from pctsp.formats.tables.nodes.table import NUMERIC_ROLES, PAIR, NodeTable
from pctsp.formats.tables.notation import Notation, Place, reading
from pctsp.formats.tables.roles import role_of
from pctsp.problem.arrays import LARGEST_NUMBER, Floats

_YES = {
    "1",
    "yes",
    "y",
    "true",
    "t",
    "x",
    "*",
    "✓",
    "✔",
    "ja",
    "j",
    "sim",
    "si",
    "sí",
    "oui",
    "wahr",
    "vrai",
    "verdadeiro",
}
_NO = {"", "0", "no", "n", "false", "f", "-", "nein", "não", "nao", "non", "falsch", "faux", "falso", "optional"}
_OTHER_STOPS = {"customer", "client", "stop", "node"}
_SETTING = re.compile(r"#\s*(min_prize|objective|metric|cost_per_unit)\s*[:=]\s*(\S+)")
_AXES = {
    "latitude": (90.0, "NS"),
    "longitude": (180.0, "EW"),
    "x": (LARGEST_NUMBER / 10, ""),
    "y": (LARGEST_NUMBER / 10, ""),
}


class NodeReader:
    def __init__(self, table: NodeTable, decimal: str | None) -> None:
        self.table, self.grid, self.notices = table, table.grid, table.grid.notices
        numeric = [table.columns[role] for role in NUMERIC_ROLES if role in table.columns]
        numeric += [*table.positions.values(), *range(table.first_cost or table.width, table.width)]
        self.notation = Notation(self.grid, decimal, lambda: (cell for at in numeric for cell in table.cells(at)))
        self._check_shape()
        self.labels = self._labels()

    def draft(self) -> Draft:
        """Everything but costs from a table, and the extras of a TSPPP."""
        table, columns = self.table, self.table.columns
        draft = Draft({"labels": self.labels, "depot": self._depot()}, notices=self.notices)
        draft.fields |= self._coordinates()
        for role, key in (("prize", "prizes"), ("penalty", "penalties")):
            if role in columns and not any(table.cells(columns[role])):
                self.notices.append(f"The column {table.title(columns[role])!r} is blank.")
            elif role in columns:
                draft.fields[key] = self._amounts(role, draft.fields["depot"])
        for role in ("required", "forbidden"):
            # With no amounts and no marks, the table is still the plain TSP.
            if role in columns and (marked := self._marked(role)):
                draft.fields[role] = marked
        draft.fields |= self._settings()
        renamed = [(role, table.title(at)) for role, at in columns.items() if table.title(at).casefold() != role]
        if renamed:
            self.notices.append(f"Columns: {', '.join(f'{title!r} is the {role}' for role, title in renamed)}.")
        if unused := table.unused():
            self.notices.append(f"Columns not used: {listed([table.title(at) for at in unused])}.")
        return draft

    def extras(self) -> Floats:
        """The columns "position k", as a matrix of positions by nodes."""
        extras = np.zeros((len(self.labels), len(self.labels)))
        for position, column in self.table.positions.items():
            if not 1 <= position <= len(extras):
                fault = f"there is no position {position}; positions run from 1 to {len(extras)}"
                raise self.grid.error(fault, self.table.header, column)
            place = self._place(column, f"extra for position {position}")
            extras[position - 1] = np.nan_to_num(self.notation.amounts(self.table.cells(column), place))
        return extras

    def _settings(self) -> dict[str, str]:
        """Lines such as `# min_prize: 120` above the header. The others there are titles."""
        settings, titles, header = {}, [], self.table.header
        for row in takewhile(lambda row: header and row.number < header.number, self.grid.head):
            text = " ".join(filter(None, row.cells))
            if setting := _SETTING.fullmatch(text):
                settings[setting[1]] = setting[2]
            else:
                titles.append(text)
        if titles:
            self.notices.append(f"Rows above the header were skipped: {listed(titles, 3)}.")
        return settings

    def _place(self, column: int, what: str) -> Callable[[int], Place]:
        return lambda at: Place(self.table.rows[at].number, column, f"the {what} of {shortened(self.labels[at])}")

    def _check_shape(self) -> None:
        table, grid = self.table, self.grid
        if not table.rows:
            raise grid.error(
                "this is no instance that can be read, nor a table with rows below its header", table.header
            )
        for role, rivals in table.doubts.items():
            fault = f"the columns {listed([table.title(at) for at in rivals])} could each be the {role}"
            raise grid.error(f"{fault}; choose one in the column mapping, or rename the others", table.header)
        usual = Counter(len(row.cells) for row in table.rows).most_common(1)[0][0]
        # A spare delimiter inside a row shifts its cells. Where the last column has blanks, only the length shows it.
        may_hide_a_shift = usual == table.width and not all(table.cells(table.width - 1))
        for row in table.rows:
            if any(row.cells[table.width :]) or (may_hide_a_shift and len(row.cells) > table.width):
                cause = f"a name or number with {grid.delimiter[0]!r} in it needs quotation marks"
                raise grid.error(f"there are {len(row.cells)} cells for {table.width} columns; {cause}", row)
            if grid.delimiter.startswith(" ") and len(row.cells) < table.width:
                cause = "between spaces a blank cell cannot be told, so write - for one"
                raise grid.error(f"there are {len(row.cells)} cells for {table.width} columns; {cause}", row)
        last, reach = table.rows[-1], max(table.columns.values(), default=0) + 1
        if len(last.cells) < min([reach, *(len(row.cells) for row in table.rows[:-1])]) and len(table.rows) > 1:
            raise grid.error(
                f"there are {len(last.cells)} cells for {table.width} columns; the file may be cut short", last
            )

    def _labels(self) -> list[str]:
        column = self.table.columns.get("name", self.table.columns.get("id"))
        names = [""] * len(self.table.rows) if column is None else self.table.cells(column)
        if all(re.fullmatch(r"\d+\.0", name) for name in names):  # ids that went through a column of floats
            names = [name.removesuffix(".0") for name in names]
        names = [" ".join(from_text(name).split()) or str(node) for node, name in enumerate(names, 1)]
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            self.notices.append(f"Names that repeat were numbered, and stay separate nodes: {listed(repeated)}.")
        return distinct(names)

    def _depot(self) -> int:
        column = self.table.columns.get("depot")
        named = set() if column is None else set(self.table.cells(column)) - {""}
        if len(named) == 1 and named <= set(self.labels) - _YES - _NO and "depot" not in map(str.casefold, named):
            return self.labels.index(named.pop())  # each row names its depot
        marked = [] if column is None else self._marked("depot")
        if len(marked) > 1:
            both = listed([self.labels[node] for node in marked[:2]])
            fault = f"more than one node is marked as the depot ({both}); a tour has one"
            raise self.grid.error(fault, self.table.rows[marked[1]], self.table.columns["depot"])
        if not marked:
            self.notices.append(f"No depot is marked, so it is the first row, {self.labels[0]!r}.")
        return marked[0] if marked else 0

    def _marked(self, role: str) -> list[int]:
        column = self.table.columns[role]
        is_kind = role == "depot" and (role_of(self.table.title(column)) or ("",))[0] == "kind"
        marked = []
        for node, cell in enumerate(self.table.cells(column)):
            number = reading(cell).point if "," not in cell else reading(cell).comma
            word = f"{number:g}" if number is not None else cell.casefold()
            if word == role or (not is_kind and (word in _YES or (role_of(cell) or ("",))[0] == role)):
                marked.append(node)
            elif not is_kind and word not in _NO | _OTHER_STOPS:
                place = self._place(column, f"{role} mark")(node)
                raise self.notation.error(place, f"is {shortened(cell)}; write yes or no, 1 or 0, or leave it blank")
        return marked

    def _coordinates(self) -> dict[str, object]:
        for pair, metric in ((("latitude", "longitude"), "great_circle"), (("x", "y"), "euclidean")):
            present = [role for role in pair if role in self.table.columns]
            if len(present) == 2:
                return {"coordinates": np.column_stack([self._axis(role) for role in pair]), "metric": metric}
        return {}

    def _axis(self, role: str) -> Floats:
        column, (limit, hemispheres) = self.table.columns[role], _AXES[role]
        cells, place = self.table.cells(column), self._place(column, role)
        if self.table.columns.get("latitude") == self.table.columns.get("longitude") == column:
            pairs = [PAIR.fullmatch(cell) for cell in cells]
            cells = [pair[role] if pair else "" for pair in pairs]
        values = self.notation.angles(cells, place, hemispheres) if hemispheres else self.notation.numbers(cells, place)
        for node in np.flatnonzero(~(np.abs(values) <= limit)).tolist():
            fault = f"is {cells[node]}; it must lie between {-limit:g} and {limit:g}"
            raise self.notation.error(place(node), "is missing" if np.isnan(values[node]) else fault)
        return values

    def _amounts(self, role: str, depot: int) -> Floats:
        column = self.table.columns[role]
        values = self.notation.amounts(self.table.cells(column), self._place(column, role))
        if blank := [self.labels[node] for node in np.flatnonzero(np.isnan(values)) if node != depot]:
            self.notices.append(f"A blank {role} counts as 0: {listed(blank)}.")
        return np.nan_to_num(values)
