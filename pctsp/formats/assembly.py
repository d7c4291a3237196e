"""From one file, and perhaps others for the costs, the times and the priority prizes, to an instance."""

from dataclasses import dataclass, field

from pctsp.formats.completion.addresses import look_up_addresses
from pctsp.formats.completion.instance import completed
from pctsp.formats.completion.missing_ends import add_missing_ends
from pctsp.formats.corrections import Correction
from pctsp.formats.documents.second_file import order_as_nodes
from pctsp.formats.drafts.draft import Draft, check_size
from pctsp.formats.hours.opening import NOT_APPLIED
from pctsp.formats.options import OWN_DURATIONS, ReadOptions
from pctsp.formats.quantities import SECONDS
from pctsp.formats.recognition import Contents, names_addresses, options_for_addresses, options_for_costs, recognise
from pctsp.formats.source import Readable, Source, is_readable, open_source
from pctsp.formats.tables.candidates import Choice
from pctsp.formats.tables.costs.positions import read_extras
from pctsp.formats.tables.grid import Grid
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.roles import ADDRESS_ROLES, CONNECTION_ROLES
from pctsp.problem.arrays import to_floats
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.roads import Roads


@dataclass
class Assembly:
    """One reading. What it has found stays here after an error, so that a page can show it."""

    options: ReadOptions
    sources: list[Source] = field(default_factory=list)
    contents: Contents | None = None
    main: Choice | None = None
    costs: Choice | None = None
    costs_name: str = ""  # of the file or the sheet
    priorities: Grid | None = None
    draft: Draft | None = None

    @property
    def corrections(self) -> list[Correction]:
        """Those that belong to the tables that are read."""
        grids = [choice.best.grid for choice in (self.main, self.costs) if choice] + [self.priorities]
        return [correction for grid in grids if grid for correction in grid.corrections]

    def read(self, readable: Readable, name: str | None) -> AnyInstance:
        source = self._open(readable, name)
        try:
            return self._read(source)
        except InputError as error:
            raise self._error_for_addresses(source) or error from None

    def _error_for_addresses(self, source: Source) -> InputError | None:
        """If the table that failed is one of addresses, that reading is kept, since its error says what to give."""
        options, draft = self.options, self.draft
        has_costs = options.costs is not None or options.times is not None or self.costs is not None
        has_costs = has_costs or not CONNECTION_ROLES.keys().isdisjoint(options.columns or ())
        if options.expects_addresses or has_costs or (draft and not draft.without_costs):
            return None
        if not (self.contents and self.main and names_addresses(self.contents, options)):
            return None
        other = Assembly(options.replace(expects_addresses=True), [source])
        try:
            other._read(source)
        except InputError as error:
            columns = other.main and other.main.best.column_roles
            if columns and not columns().roles.keys().isdisjoint(ADDRESS_ROLES):
                vars(self).update(vars(other))
                return error
        return None

    def _read(self, source: Source) -> AnyInstance:
        self.contents = contents = recognise(source, self.options)
        self.options = options_for_addresses(contents, self.options)
        times, book = self.options.times, contents.book
        sheet_of_times = book.take(times) if book and book.has(times) else None
        self.main = contents.choice(self.options)
        self.draft = draft = self.main.read()
        look_up_addresses(draft, self.options)
        # The prizes go first, since their table could pass for costs.
        self.priorities = priorities = self._priorities(contents)
        has_only_times = draft.without_costs and self.options.costs is None and _names_a_table(times)
        if has_only_times:
            draft.notices.append("There are no distances or coordinates, so the travel times are the costs too.")
            self.options = self.options.replace(costs=times, times=None)
        self._take_costs(contents, draft)
        if self.options.times is not None:
            self._take_times(contents, draft, sheet_of_times)
        if priorities:
            check_size(source, draft.size, kind=PriorityInstance)
            draft.add_extras(read_extras(priorities, _names(draft), self.options.decimal))
            draft.notices += priorities.notices
        if contents.book:
            contents.book.take_hours(draft, _names(draft), self.options)
            draft.notices += contents.book.notices()
            if self.main.best.layout != "nodes":
                draft.remedies += contents.book.sheets_of_nodes(_names(draft))
        draft.notices += [notice for other in self.sources[1:] for notice in other.notices]
        draft.notices[:0] = [correction.sentence for correction in self.corrections]
        draft.is_table = self.main.best.layout == "nodes"
        return completed(draft, source, self.options)

    def _open(self, readable: Readable, name: str | None = None) -> Source:
        source = open_source(readable, name, self.options.encoding)
        source.corrections = tuple(entry for entry in self.options.corrections if entry.file == source.digest)
        self.sources.append(source)
        return source

    def _priorities(self, contents: Contents) -> Grid | None:
        given, book = self.options.priority_prizes, contents.book
        if given is None:
            return book.take_priorities() if book else None
        if book and book.has(given):
            return book.take(str(given))
        other = recognise(self._open(given), ReadOptions())
        if other.document:
            raise other.source.error(f"this is {other.document.description}, not a table of prizes by position")
        return max(other.grids(ReadOptions()), key=_numbers_in_head)

    def _take_costs(self, contents: Contents, draft: Draft) -> None:
        options, book, names = options_for_costs(self.options), contents.book, _names(draft)
        given, grid = self.options.costs, None
        has_hours = any(own.names_times_of_day for own in draft.stop_times.values())
        if has_hours and options.times is None and options.speed is None:
            options = options.replace(times=OWN_DURATIONS)
        if given is not None and book and book.has(given):
            grid = book.take(str(given))
        elif given is not None:
            contents = recognise(self._open(given), options)
            if contents.book and len(contents.book.grids) > 1:
                grid = contents.book.take_costs(names, needed=True)
        elif book and not draft.has_own_costs:
            grid = book.take_costs(names, needed="coordinates" not in draft.fields)
        if given is None and grid is None:
            if draft.without_costs:
                raise draft.without_costs
            return
        self.costs_name = f"the sheet {grid.sheet!r}" if grid and contents.book is book else contents.source.name
        try:
            self.costs = contents.choice(options, names, grid)
            best = self.costs.best
            if add_missing_ends(draft, best.node_names(), self.options, is_matrix=best.layout == "matrix"):
                self.costs = contents.choice(options, _names(draft), grid)
            other = self.costs.read()
        except InputError:
            if given is None and draft.without_costs and "did you mean" in str(draft.without_costs):
                raise draft.without_costs from None  # the sheet was tried only for want of the misspelt column
            raise
        if self.costs.best.layout in ("document", "benchmark"):
            order_as_nodes(other, draft, contents.source)
        _merge_costs(other, draft)
        draft.notices += contents.book.notices() if contents.book and contents.book is not book else []

    def _take_times(self, contents: Contents, draft: Draft, grid: Grid | None) -> None:
        given = self.options.times
        if grid is None and isinstance(given, str) and given == OWN_DURATIONS:
            if "times" not in draft.fields and draft.fields.get("units", {}).get("distance") not in SECONDS:
                raise contents.source.error(f"times={given!r} needs a routing service's response that has durations")
            return
        if not is_readable(given):
            draft.fields["times"], draft.times_unit = to_floats(given, "The times"), None
            return
        options = ReadOptions(decimal=self.options.decimal, encoding=self.options.encoding, times=OWN_DURATIONS)
        if grid is None:
            contents = recognise(self._open(given), options)
            if contents.book and len(contents.book.grids) > 1:
                grid = contents.book.take_costs(_names(draft), needed=True)
        choice = contents.choice(options, _names(draft), grid)
        other = choice.read()
        if choice.best.layout in ("document", "benchmark"):
            order_as_nodes(other, draft, contents.source)
        name = f"the sheet {grid.sheet!r}" if grid and grid.sheet else contents.source.name
        _merge_times(other, draft, name, contents.source)


def _names_a_table(times: object) -> bool:
    return is_readable(times) and not (isinstance(times, str) and times == OWN_DURATIONS)


def _merge_times(other: Draft, draft: Draft, name: str, source: Source) -> None:
    """`other` was read as a table of costs."""
    unit = other.times_unit if "times" in other.fields else other.fields.get("units", {}).get("distance")
    if unit and unit not in SECONDS:
        raise source.error(f"the travel times in {name} are distances, in {unit}; give them as costs, or give times")
    if "roads" in other.fields:
        raise source.error(f"the travel times in {name} must be between the nodes, and not through junctions")
    draft.fields["times"], draft.times_unit = other.fields.get("times", other.fields["costs"]), unit or None
    draft.notices.append(f"The travel times come from {name}" + (f", in {unit}." if unit else "."))
    about_costs = ("The costs come from", "The costs are the")
    draft.notices += [
        f"In the travel times: {notice}" for notice in other.notices if not notice.startswith(about_costs)
    ]


def _names(draft: Draft) -> Names:
    return Names(draft.labels, draft.ids)


def _numbers_in_head(grid: Grid) -> int:
    return sum(cell[:1].isdecimal() and " " not in cell and ";" not in cell for row in grid.head for cell in row.cells)


def _merge_costs(other: Draft, draft: Draft) -> None:
    draft.fields.pop("costs", None)
    draft.fields.pop("roads", None)
    roads = other.fields.get("roads")
    if roads is None:
        draft.fields["costs"] = other.fields["costs"]
    else:
        points = roads.junction_coordinates if "coordinates" in draft.fields else None
        if points is not None and draft.fields.get("metric") == "great_circle":
            points = points[:, ::-1]
        draft.fields["roads"] = Roads(roads.stops, roads.tails, roads.heads, roads.distances, roads.junctions, points)
    draft.take_distance_unit(other.fields.get("units", {}).get("distance"))
    if other.stop_times:
        draft.notices.append(f"{NOT_APPLIED} from the table of costs; move them to the table of nodes.")
    if "times" in other.fields:
        draft.fields["times"], draft.times_unit = other.fields["times"], other.times_unit
    draft.notices += other.notices
    draft.remedies += other.remedies
