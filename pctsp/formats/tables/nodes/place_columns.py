"""Finds places that are not simply two columns under their names: pairs, minutes and seconds, and bare degrees."""

import enum
import re
from collections.abc import Callable
from itertools import islice, pairwise, takewhile

import numpy as np

from pctsp.formats.tables.angles import angle, is_angle, split_place
from pctsp.formats.tables.nodes.table import COORDINATE_ROLES, SEARCHED_COLUMNS, NodeTable
from pctsp.formats.tables.notation import is_number, value_of
from pctsp.formats.tables.roles import role_of, words

SIDES = {"latitude": {"N", "S", "NORTH", "SOUTH"}, "longitude": {"E", "W", "O", "L", "EAST", "WEST"}}
_AXES = {"latitude": r"lat(?:itude?)?|breite", "longitude": r"lo?ng(?:itude?)?|lon|l(?:ä|ae?)nge"}
_PARTS = {
    "degrees": r"d|deg|degs|degrees?|grad|graus?|grados?|°|º",
    "minutes": r"m|min|mins|minutes?|minuten|minutos?|'|′",
    "seconds": r"s|sec|secs|seconds?|sek|sekunden|seg|segundos?|\"|''|″",
}
_GIS_HEADERS = {"objectid", "fid", "oid", "pointx", "shape", "wkt"}
_MARKED_PARTS = {
    "minutes": re.compile(r"[\d.,]+ ?['′’] ?[NSEW]?"),
    "seconds": re.compile(r"[\d.,]+ ?(?:[\"″”]|'') ?[NSEW]?"),
}
_SAMPLED_CELLS = 15
# How far the points lie from 0, 0, as a multiple of their extent.
_SOME_GAP = 0.7
_WIDE_GAP = 3
_FEWEST_DECIMALS = 4  # of degrees that fix a place to some ten metres
_MOST_DECIMALS = 10  # random points on a plane are written with more


class Degrees(enum.IntEnum):
    """How much two columns of numbers look like degrees."""

    NO = 0
    PERHAPS = 1
    LIKELY = 2


def looks_like_degrees(table: NodeTable, columns: tuple[int, int]) -> Degrees:
    """Real places fit the ranges, have decimals, and lie much further from 0, 0 than from each other."""
    pairs = [pair for pair in zip(*map(table.cells, columns), strict=True) if all(map(is_number, pair))]
    points = np.array([[_decimal(cell) for cell in pair] for pair in pairs]).reshape(-1, 2)
    if len(points) > 4 and np.count_nonzero(points[0]):
        points = points[points.any(axis=1)]  # 0, 0 is a failed address search, unless it is the depot
    reach = np.abs(points).max(axis=0, initial=0)
    if len(points) < 2 or not (reach.min() <= 90 and reach.max() <= 180):
        return Degrees.NO
    digits = [len(match[1]) if (match := re.search(r"[.,](\d+)$", cell)) else 0 for pair in pairs for cell in pair]
    decimals = sorted(digits)[3 * len(digits) // 4]  # some have lost their final zeros
    extent = np.ptp(points, axis=0).max()
    gap = np.hypot(*np.clip(0, points.min(axis=0), points.max(axis=0)))
    is_from_gis = any("".join(words(title)) in _GIS_HEADERS for title in table.titles)
    is_south_or_west = bool((points.max(axis=0) < 0).any())
    if decimals >= _FEWEST_DECIMALS and gap > (_SOME_GAP if is_from_gis or is_south_or_west else _WIDE_GAP) * extent:
        return Degrees.LIKELY if is_from_gis or (decimals <= _MOST_DECIMALS and len(points) > 2) else Degrees.PERHAPS
    spans_the_world = extent > 100 and (points.min(axis=0) < 0).all() and reach.max() > 100
    return Degrees.PERHAPS if decimals >= 2 and (gap > _SOME_GAP * extent or spans_the_world) else Degrees.NO


def find_places(table: NodeTable) -> None:
    """Places that no pair of headers names."""
    taken = {column for role, column in table.columns.items() if role in ("prize", "penalty", "service")}
    columns = [at for at in table.other_than_costs[:SEARCHED_COLUMNS] if at not in taken]
    for column in columns:
        if _holds_pairs(table, column):
            return _take(table, {pair_role(table, column): column})
    angles = [at for at in columns if _mostly(table, at, is_angle)]
    if len(angles) == 2:
        first_sides = {found.side for cell in table.cells(angles[0]) if (found := angle(cell))}
        is_longitude_first = bool(first_sides & SIDES["longitude"]) or _exceeds_latitudes(table.cells(angles[0]))
        return _take(
            table, dict(zip(("latitude", "longitude"), angles[::-1] if is_longitude_first else angles, strict=True))
        )
    if table.columns.keys() & {*COORDINATE_ROLES}:
        return None  # a header names one of the two, so the other is misspelt or missing
    unnamed = [at for at in table.unused() if at in columns and not (table.header and role_of(table.title(at)))]
    numeric = [at for at in unnamed if _mostly(table, at, lambda cell: is_number(cell) and not cell.isdecimal())]
    likely = [
        pair
        for pair in pairwise(numeric)
        if pair[1] == pair[0] + 1 and looks_like_degrees(table, pair) is Degrees.LIKELY
    ]
    if len(likely) == 1 and (table.header or len(unnamed) > 2):
        _take(table, dict(zip("xy", likely[0], strict=True)))
    return None


def pair_role(table: NodeTable, column: int) -> str:
    """The order of a pair, from its hemispheres, its ranges, its header, or else the custom of its form."""
    places = [place for cell in table.cells(column) if (place := split_place(cell))]
    sides = {found.side for place in places if (found := angle(place.first))} - {""}
    if sides:
        return "lon_lat" if sides <= SIDES["longitude"] else "lat_lon"
    first, second = (_exceeds_latitudes([place[at] for place in places]) for at in (0, 1))
    if first != second:
        return "lon_lat" if first else "lat_lon"
    if any(place.form == "wkt" for place in places):
        return "lon_lat"
    title = table.heading(column).casefold()
    for before, after in ((_AXES["longitude"], _AXES["latitude"]), (r"\bx", r"y\b")):
        if re.search(rf"(?:{before}).*(?:{after})", title):
            return "lon_lat"
        if re.search(rf"(?:{after}).*(?:{before})", title):
            return "lat_lon"
    table.guessed.add("order")
    return "lon_lat" if any(place.form == "list" for place in places) else "lat_lon"


def find_angle_parts(table: NodeTable, free: list[str], chosen: dict[str, int | None]) -> list[int]:
    """Degrees whose minutes, seconds or hemisphere have columns of their own. Returns the columns that it took."""
    if chosen.keys() & {"x", "y", "lat_lon", "lon_lat"} or not table.rows:
        return []
    width = min(len(table.titles), SEARCHED_COLUMNS)
    found: dict[str, dict[str, int]] = {}
    marked = _parts_by_marks(table, width)
    for axis in SIDES:
        parts = _parts_by_header(table, axis, free)
        if "degrees" not in parts:
            parts = marked.get(axis, parts)
        sides = [at for at in range(width) if at != parts.get("degrees") and _holds_sides(table, at, axis)]
        if chosen.get(axis) is not None and chosen[axis] != parts.get("degrees"):
            parts = {"degrees": int(chosen[axis] or 0)}
        if "degrees" not in parts and sides:
            parts = _parts_beside(table, sides[0], found)
        if "degrees" not in parts or (axis in chosen and chosen[axis] is None):
            return []
        parts = _with_following_parts(table, parts, free)
        if not _is_whole(table, parts["degrees"]):
            parts = {"degrees": parts["degrees"]}
        near = [at for at in sides if min(parts.values()) - 1 <= at <= max(parts.values()) + 2]
        named = [at for at in sides if re.search(rf"{_AXES[axis]}|hemi|^[nsew]\W?[nsew]$", table.title(at).casefold())]
        found[axis] = parts | ({"side": (named or near)[0]} if named or near else {})
    if all(len(parts) == 1 for parts in found.values()):
        return []
    for axis, parts in found.items():
        table.columns[axis] = parts["degrees"]
        table.angle_parts |= {(axis, part): column for part, column in parts.items() if part != "degrees"}
    return [column for parts in found.values() for column in parts.values()]


def _parts_by_header(table: NodeTable, axis: str, free: list[str]) -> dict[str, int]:
    parts: dict[str, int] = {}
    for column, header in enumerate(free[:SEARCHED_COLUMNS]):
        key = re.sub(r"[\s_.()\[\]-]|\bde\b|\bof\b", "", header.casefold())
        for part, spellings in _PARTS.items():
            if re.fullmatch(rf"(?:{_AXES[axis]})(?:{spellings})|(?:{spellings})(?:{_AXES[axis]})", key):
                parts.setdefault(part, column)
        if re.fullmatch(_AXES[axis], key):
            parts.setdefault("degrees", column)
    return parts


def _parts_by_marks(table: NodeTable, width: int) -> dict[str, dict[str, int]]:
    """For each axis, a column with the sign for degrees, and those after it with the signs for minutes and seconds."""
    starts = [at for at in range(width) if _mostly(table, at, lambda cell: "°" in cell and is_angle(cell))]
    if len(starts) != 2:
        return {}
    sides = [next((at for at in range(width) if _holds_sides(table, at, axis)), 0) for axis in SIDES]
    if sides[0] > sides[1] or (sides[0] == sides[1] and _exceeds_latitudes(table.cells(starts[0]))):
        starts.reverse()
    found = {axis: {"degrees": start} for axis, start in zip(SIDES, starts, strict=True)}
    for parts in found.values():
        for part, marked in _MARKED_PARTS.items():
            column = max(parts.values()) + 1
            if _mostly(table, column, marked.fullmatch):
                parts[part] = column
    return found


def _parts_beside(table: NodeTable, side: int, found: dict[str, dict[str, int]]) -> dict[str, int]:
    """Up to three columns of numbers before a column of hemispheres, or else after it."""
    taken = {column for parts in found.values() for column in parts.values()}
    columns = range(min(table.width, SEARCHED_COLUMNS))
    sides = [at for at in columns if any(_holds_sides(table, at, axis) for axis in SIDES)]
    shares_a_cell = _mostly(table, side, lambda cell: cell[0].isdecimal())  # the last part, with the hemisphere
    between = sides[-1] - sides[0] - (0 if shares_a_cell else 1)  # one angle stands between the two hemispheres
    most = between if 0 < between < len(_PARTS) else len(_PARTS)
    if found:
        most = len(found["latitude"].keys() - {"side"})

    def could_be_part(column: int) -> bool:
        if not 0 <= column < table.width or column in taken:
            return False
        header = table.header.cell(column) if table.header else ""
        return (not header or _part_named(header) is not None) and _mostly(table, column, is_number)

    for step in (1, -1) if _sides_come_first(table, sides) else (-1, 1):
        run = list(takewhile(could_be_part, range(side + step, side + step * (most + 1), step)))
        while not all(_is_whole(table, column) for column in sorted(run)[:-1]):
            run.pop()  # only the last part of an angle has a fraction
        if run and step == -1 and shares_a_cell:
            run = [*run[: most - 1], side]
        if run:
            return dict(zip(_PARTS, sorted(run), strict=False))
    return {}


def _sides_come_first(table: NodeTable, sides: list[int]) -> bool:
    """Fewer numbers before the first hemisphere than between the two are an id, and no angle."""
    numeric = {at for at in range(min(table.width, SEARCHED_COLUMNS)) if _mostly(table, at, is_number)}
    parts = range(1, sides[-1] - sides[0])
    return all(sides[-1] + step in numeric for step in parts) and not all(sides[0] - step in numeric for step in parts)


def _is_whole(table: NodeTable, column: int) -> bool:
    return all(value_of(cell) % 1 == 0 for cell in _numbers(table, column))


def _with_following_parts(table: NodeTable, parts: dict[str, int], free: list[str]) -> dict[str, int]:
    """Minutes and seconds that follow the degrees under a header such as "min", or under none, as merged cells do."""
    if len(parts) > 1 or table.header is None:
        return parts
    for step, part in enumerate(("minutes", "seconds"), 1):
        column = parts["degrees"] + step
        if column >= len(free) or (table.header.cell(column) and _part_named(free[column]) != part):
            break
        values = [found.degrees for cell in table.cells(column) if (found := angle(cell))]
        if not values or not all(0 <= value <= 60 for value in values):
            break
        parts = parts | {part: column}
    return parts


def _part_named(header: str) -> str | None:
    key = re.sub(r"[\s_.()\[\]\d]", "", header.casefold())
    return next((part for part, spellings in _PARTS.items() if re.fullmatch(spellings, key)), None)


def _holds_sides(table: NodeTable, column: int, axis: str) -> bool:
    return _mostly(table, column, lambda cell: cell.upper().lstrip("0123456789.,'′\"″ ") in SIDES[axis])


def _holds_pairs(table: NodeTable, column: int) -> bool:
    """Two bare numbers are a pair only beside other columns, and not where spaces may have failed to part them."""

    def is_pair(cell: str) -> bool:
        place = split_place(cell)
        if place is None or (place.form == "spaced" and (table.grid.is_spaced or not table.header)):
            return False
        return place.form != "bare" or table.width > 1 or is_angle(place.first) or not table.grid.delimiter

    return _mostly(table, column, is_pair)


def _mostly(table: NodeTable, column: int, test: Callable[[str], object]) -> bool:
    cells = list(islice(filter(None, (row.cell(column) for row in table.rows)), _SAMPLED_CELLS))
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def _numbers(table: NodeTable, column: int) -> list[str]:
    return [cell for cell in table.cells(column) if is_number(cell)]


def _exceeds_latitudes(cells: list[str]) -> bool:
    angles = [abs(found.degrees) for cell in cells if (found := angle(cell))]
    return 90 < max(angles, default=0) <= 180


def _decimal(cell: str) -> float:
    found = angle(cell)
    return np.inf if found is None else found.degrees


def _take(table: NodeTable, roles: dict[str, int]) -> None:
    table.columns = {
        role: at for role, at in table.columns.items() if at not in roles.values() and role not in COORDINATE_ROLES
    }
    table.columns |= roles
    table.guessed |= roles.keys()
