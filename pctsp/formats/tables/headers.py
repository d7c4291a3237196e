"""Which row is a table's header, and which column the user means by a name, a letter or an index."""

from collections import Counter
from collections.abc import Container

from pctsp.formats.options import ReadOptions
from pctsp.formats.source import did_you_mean, listed
from pctsp.formats.tables.angles import is_angle, split_place
from pctsp.formats.tables.grid import Grid, Row, letter
from pctsp.formats.tables.notation import is_measure, is_number
from pctsp.formats.tables.roles import CONNECTION_ROLES, ROLES, recognised_roles, role_of, words
from pctsp.problem.errors import InputError

_MOST_HEADERS = 3
_WIDEST_HEADER = 200  # cells beyond this many belong to a matrix, and name no role


def header_rows(grid: Grid, options: ReadOptions) -> list[Row | None]:
    """The rows that could be the header, the likeliest first. None stands for no header."""
    if options.header_row == 0:
        return [None]
    if options.header_row is not None:
        row = next(grid.rows(after=options.header_row - 1), None)
        if row is None or row.number != options.header_row:
            raise grid.error("this row is empty, so it cannot be the header", options.header_row)
        return [row]
    if grid.head and grid.head[0].number == 0:  # a frame's or a document's own names
        return [grid.head[0]]
    mapped = (options.columns or {}).values()
    wanted = {_key(choice) for choice in mapped if isinstance(choice, str) and len(choice) > 1}
    counts = [(_names_in(row, wanted), row) for row in grid.head if not _joins_lettered_nodes(row, grid)]
    named = [row for count, row in sorted(counts, key=lambda pair: -pair[0]) if count > 1]
    first_like = {tuple(row.cells): row for row in reversed(named)}
    rows: list[Row | None] = [row for row in named if first_like[tuple(row.cells)] is row]
    return rows[:_MOST_HEADERS] or [_words_above_numbers(grid)]


def has_data(row: Row) -> bool:
    return any(is_measure(cell) or is_angle(cell) or split_place(cell) for cell in row.cells[:_WIDEST_HEADER])


def chosen_columns(
    grid: Grid, header: Row | None, titles: list[str], options: ReadOptions, roles: Container[str]
) -> dict[str, int | None]:
    """The user's own mapping, for those roles that this kind of table has."""
    chosen: dict[str, int | None] = {}
    for role, choice in (options.columns or {}).items():
        if role not in ROLES and role not in CONNECTION_ROLES:
            known = ", ".join([*ROLES, *CONNECTION_ROLES])
            raise InputError(f"A column cannot have the role {role!r}; the roles are {known}.")
        if role in roles:
            chosen[role] = None if choice is None or choice == "" else _column(grid, header, titles, role, choice)
    return chosen


def _column(grid: Grid, header: Row | None, titles: list[str], role: str, choice: str | int) -> int:
    indices = range(len(titles))
    spellings = (
        (titles, choice),
        (list(map(_key, titles)), _key(choice) if isinstance(choice, str) else None),
        (list(map(letter, indices)), str(choice).upper()),
        (list(indices), choice),
    )
    for names, typed in spellings:
        if typed in names:
            return list(names).index(typed)
    fault = f"there is no column {choice!r} for the {role}, only {listed(titles, 12)}"
    raise grid.error(fault + did_you_mean(str(choice), titles), header)


def _names_in(row: Row, wanted: set[str]) -> int:
    cells = row.cells[:_WIDEST_HEADER]
    count = len(recognised_roles(cells)) + sum(_key(cell) in wanted for cell in cells if wanted)
    return count if count > 2 or not any(map(is_number, cells[:2] if count > 1 else cells)) else 0


def _joins_lettered_nodes(row: Row, grid: Grid) -> bool:
    """Among the connections of nodes called A to Z, `I, J, 5` and `X, Y, 7` are no headers."""
    lettered = [at for at, cell in enumerate(row.cells[:_WIDEST_HEADER]) if _is_letter(cell)]
    if len(lettered) != 2 or not has_data(row):
        return False
    return any(other is not row and all(_is_letter(other.cell(at)) for at in lettered) for other in grid.head)


def _is_letter(cell: str) -> bool:
    return len(cell) == 1 and cell.isalpha()


def _words_above_numbers(grid: Grid) -> Row | None:
    if not grid.head:
        return None
    if all(row.filled == 1 and not has_data(row) for row in grid.head) and role_of(grid.head[0].text):
        return grid.head[0]  # a list of names, whose costs are in another table
    usual = Counter(row.filled for row in grid.head).most_common(1)[0][0]
    above = None
    for row in grid.head:
        if not has_data(row):
            above = row if 2 * row.filled > usual or above is None else above
        elif row.filled >= usual:
            break
    return above if above and 2 * above.filled > usual else None


def _key(header: str) -> str:
    return "".join(words(header)) or header
