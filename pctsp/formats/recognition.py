"""Tells the formats apart by their content, and gathers every way in which a source could be read."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from pctsp.formats.documents.code_arrays import array_as_table
from pctsp.formats.documents.records import json_grids
from pctsp.formats.documents.routing.reader import read_response
from pctsp.formats.documents.routing.responses import reported_error, service_of
from pctsp.formats.documents.vroom import is_vroom_request, read_vroom
from pctsp.formats.documents.waypoints import kml_in, xml_grids
from pctsp.formats.drafts.draft import Draft
from pctsp.formats.json_format import FORMAT, parse_json, read_json
from pctsp.formats.layouts.evidence import layout_candidates
from pctsp.formats.options import LAYOUTS, ReadOptions
from pctsp.formats.source import Source
from pctsp.formats.tables.book import Book, table_candidates
from pctsp.formats.tables.candidates import CERTAIN, Candidate, Choice, Evidence
from pctsp.formats.tables.frames import frame_grid
from pctsp.formats.tables.grid import Grid
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.nodes.address_columns import address_header, address_role
from pctsp.formats.tables.roles import CONNECTION_ROLES, ROLES
from pctsp.formats.tables.separators import ragged_share, text_grids
from pctsp.formats.tables.workbook import sheet_grids
from pctsp.formats.tsplib.reader import read_tsplib
from pctsp.formats.tsplib.sections import is_tsplib
from pctsp.formats.tsplib.short_gtsp import short_gtsp_as_tsplib

_JSON_START = re.compile(r'(?://.*\s*)*\{\s*(?:["}]|$)|\[\s*(?:[\[\]{\d]|$)')
_ADDRESS_LINE = re.compile(r"(?=.*[^\W\d]{3})(?!.*\d[.,]\d|.*°.*°)[^;|\t]{1,200}")  # words, and no coordinates
_WHOLE_ADDRESS_LINE = re.compile(rf"(?!.*\d\W+\d+$){_ADDRESS_LINE.pattern}")  # nor a name with x and y
_XML_START = re.compile(r"<[?!a-zA-Z]")


@dataclass
class Contents:
    """What a source holds: a document that says what it is, named tables, or text that may be read in many ways."""

    source: Source
    format: str  # such as "a workbook"
    document: Candidate | None = None
    book: Book | None = None

    def grids(self, options: ReadOptions) -> list[Grid]:
        """The main table, under each separator that it might have."""
        if self.book:
            return [self.book.take_main(options)]
        if options.sheet is not None:
            raise self.source.error(f"there is no sheet {options.sheet!r}; only a workbook has sheets")
        grids = text_grids(self.source, options.separator)
        # The spaces in an address part no cells.
        plain = [grid for grid in grids if not grid.is_spaced and address_header(grid)]
        is_even = any(not ragged_share(grid.head) for grid in plain)
        return plain if plain and (options.expects_addresses or is_even) else grids

    def choice(self, options: ReadOptions, names: Names | None = None, grid: Grid | None = None) -> Choice:
        """With `names`, only readings that give the costs of those nodes. `grid` is a sheet that is already chosen."""
        if self.document:
            return Choice([self.document])
        grids = [grid] if grid else self.grids(options)
        candidates = [candidate for grid in grids for candidate in table_candidates(grid, options, names)]
        if not self.book:
            best = max((candidate.points for candidate in candidates), default=0)
            candidates += layout_candidates(self.source, options, best, is_for_costs=names is not None)
        wanted = _wanted_layouts(options, is_for_costs=names is not None)
        fitting = [candidate for candidate in candidates if candidate.layout in wanted]
        if not fitting:
            what = LAYOUTS[options.layout] if options.layout else " or ".join(LAYOUTS[layout] for layout in wanted[:2])
            raise grids[0].error(f"this cannot be read as {what}", grids[0].head[0] if grids[0].head else None)
        return Choice(fitting)


def recognise(source: Source, options: ReadOptions) -> Contents:
    if source.frame is not None:
        return Contents(source, "a data frame", book=Book(source, [frame_grid(source)]))
    if source.data.startswith(b"PK") and source.is_workbook and (kml := kml_in(source)):
        return Contents(source, "KMZ", book=Book(source, xml_grids(kml)[1]))
    if source.is_workbook:
        return Contents(source, "a workbook", book=Book(source, sheet_grids(source)))
    head = source.text[:20_000].lstrip()
    if array := array_as_table(source.text):
        source.text, notices = array
        source.notices += notices
    elif _JSON_START.match(head):
        return _json_contents(source, parse_json(source), options)
    if _XML_START.match(head):
        kind, grids = xml_grids(source)
        return Contents(source, kind, book=Book(source, grids))
    source.text = short_gtsp_as_tsplib(source.text) or source.text
    if is_tsplib(source.text):
        return _document(
            source, "TSPLIB", "a TSPLIB file", "it has TSPLIB's keywords", partial(read_tsplib, source, options)
        )
    return Contents(source, "text")


def _json_contents(source: Source, data: Any, options: ReadOptions) -> Contents:
    if isinstance(data, dict) and str(data.get("format")).startswith("pctsp"):
        return _document(
            source, "JSON", "an instance in our own format", "it says so", partial(read_json, source, data)
        )
    if service := service_of(data):
        read = partial(read_response, source, data, options)
        return _document(source, "JSON", f"a table of {service}", "it has that service's keys", read)
    if is_vroom_request(data) and options.sheet is None:
        read_request = partial(read_vroom, source, data, options)
        return _document(source, "JSON", "a VROOM request", "it has vehicles and jobs", read_request)
    if error := reported_error(data):
        raise source.error(f"this is a service's error message, not a table: {error}")
    grids = json_grids(source, data)
    if not grids:
        raise source.error(f'this JSON is not an instance, which starts with "format": "{FORMAT}", and holds no table')
    is_geographic = isinstance(data, dict) and "type" in data and grids[0].row_word == "feature"
    return Contents(source, "GeoJSON" if is_geographic else "JSON", book=Book(source, grids))


def _document(source: Source, format: str, description: str, why: str, read: Callable[[], Draft]) -> Contents:
    return Contents(source, format, Candidate("document", description, [Evidence(CERTAIN, why)], read))


def _wanted_layouts(options: ReadOptions, *, is_for_costs: bool) -> list[str]:
    """Those that the caller's options leave open."""
    roles = {role for role, column in (options.columns or {}).items() if column is not None}
    if options.layout:
        return [options.layout]
    if options.matrix_labels and (is_for_costs or options.costs is None):
        return ["matrix"]
    if is_for_costs:
        return ["matrix", "connections", "benchmark"]
    if roles & ROLES.keys():
        return ["nodes", "benchmark"]
    if roles & CONNECTION_ROLES.keys() and options.costs is None:
        return ["connections", "nodes"]
    return list(LAYOUTS)


def options_for_addresses(contents: Contents, options: ReadOptions) -> ReadOptions:
    """A text with one address a line has one column, in which commas and spaces part no cells."""
    if contents.format != "text" or options.separator or options.layout or options.costs is not None:
        return options
    first, *others = (line.strip() for line in contents.source.text[:20_000].strip().split("\n") if line.strip())
    pattern = _ADDRESS_LINE if options.expects_addresses else _WHOLE_ADDRESS_LINE
    if 2 * sum(bool(pattern.fullmatch(line)) for line in others) <= len(others):
        return options
    header = address_header(text_grids(contents.source, ",")[0])
    is_one_title = not re.search("[,;|\t]|  ", first) and (header is None or header.cells == [first])
    if is_one_title and address_role(first) == "street":
        return options.replace(separator="tab", expects_addresses=True)
    if (
        options.can_look_up
        and not (header or options.header_row)
        and re.search(r"\d", first)
        and pattern.fullmatch(first)
    ):
        return options.replace(separator="tab", header_row=0, columns={"street": 0, **(options.columns or {})})
    return options


def names_addresses(contents: Contents, options: ReadOptions) -> bool:
    """Whether any table in it has a header that names an address."""
    if contents.document:
        return False
    return any(map(address_header, contents.book.grids if contents.book else contents.grids(options)))


def options_for_costs(options: ReadOptions) -> ReadOptions:
    """Without those that describe the first table."""
    return options.replace(layout=None, separator=None, header_row=None, sheet=None, costs=None, metric=None)
