"""Benchmark layouts of numbers alone that have time windows, so that none is taken for another layout.

A TSPTW file has as many numbers as a file of Chaves and Lorena. Only their arrangement tells the two apart.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import groupby, islice
from typing import NamedTuple, NoReturn

import numpy as np

from pctsp.formats.drafts.costs import settled_costs
from pctsp.formats.drafts.draft import Draft, check_size
from pctsp.formats.drafts.windows import settle_windows
from pctsp.formats.layouts.tokens import Tokens
from pctsp.formats.options import ReadOptions
from pctsp.formats.source import Source
from pctsp.problem.arrays import Floats

_LINE = re.compile(r"\S[^\n]*")
_HEAD_LINES = 30
_HEAD_CHARACTERS = 10_000
_FEWEST_NODES_TO_TELL_BY_VALUES = 5
# In Cordeau's layout a node is its number, x, y, service time, score, frequency, and the length of a list of days.
_CORDEAU_COLUMNS = 7
# In Souffriau's, it is its number, x, y, service time, score, five times, a mark and a fee, and then its types.
_SOUFFRIAU_COLUMNS = 12
_LI_AND_LIM_COLUMNS = 9
_SOLOMON_COLUMNS = 7
_TSPTW_REASON = "it has a matrix, and two times for each node"


class Layout(NamedTuple):
    description: str
    reason: str
    read: Callable[[], Draft]


def find_node_layout(source: Source, options: ReadOptions) -> Layout | None:
    """One of the layouts with a line of counts and then a line for each node."""
    lines = [match[0].split() for match in islice(_LINE.finditer(source.text, 0, _HEAD_CHARACTERS), _HEAD_LINES)]
    try:
        rows = [list(map(float, line)) for line in lines[: -1 if len(source.text) > _HEAD_CHARACTERS else None]]
    except ValueError:
        return None
    if len(rows) < 3:
        return None
    reason = "a line of counts is followed by nodes with time windows"
    first_node = next((at for at in range(1, len(rows)) if len(rows[at]) != 2), 1)
    nodes = rows[first_node:]
    if len(rows[0]) == 4 and first_node > 1 and len(nodes) > 1 and _are_numbered(nodes):
        if _have_columns_after_the_list(nodes, 2) and first_node == 2 and nodes[0][0] == 0:
            return Layout("the OPTW layout", reason, partial(_read_optw, source, options))
        if _have_columns_after_the_list(nodes, 2) or _have_columns_after_the_list(nodes, 0):
            name = "Cordeau's layout for a fleet"
            refuse = partial(_refuse, source, name, "several depots, several days and time windows")
            return Layout(name, "a line of counts is followed by the limits of each depot or day", refuse)
    widths = {len(row) for row in rows[2:]}
    if len(rows[1]) == _CORDEAU_COLUMNS and widths == {_SOUFFRIAU_COLUMNS + len(rows[0]) - 3} and len(rows[0]) > 3:
        name = "the MCTOPMTW layout of Souffriau and others"
        return Layout(name, reason, partial(_refuse, source, name, "time windows and limits on fees and types"))
    if len(rows[0]) == 3 and widths == {_LI_AND_LIM_COLUMNS} and rows[1][0] == 0 and _has_pickups(rows[1:]):
        name = "the PDPTW layout of Li and Lim"
        return Layout(name, reason, partial(_refuse, source, name, "time windows, and pickups before deliveries,"))
    if _are_solomon_rows(rows):
        name = "Solomon's layout without its header"
        return Layout(name, "its rows have ready times and due dates", partial(_refuse, source, name, "time windows"))
    return None


def find_tsptw(source: Source, tokens: Tokens, options: ReadOptions) -> Layout | None:
    """A matrix and a window for each node, in either order, after an optional count."""
    size = int(np.sqrt(len(tokens) + 1)) - 1
    start = len(tokens) - size * (size + 2)
    if size < 2 or start > 1 or (start and tokens.values[0] != size):
        return _tsptw_variant(source)
    orders = {
        "a matrix, then time windows": (start, start + size * size),
        "time windows, then a matrix": (start + 2 * size, start),
    }
    widths = _line_widths(source)[start:]
    for order, (matrix_at, windows_at) in orders.items():
        windows = tokens.values[windows_at : windows_at + 2 * size].reshape(size, 2)
        is_first = windows_at == start
        own_lines = widths[:size] if is_first else widths[-size:]
        has_pair_lines = size > 2 and own_lines == [2] * size and len(set(widths)) > 1
        if has_pair_lines or (start and _look_like_windows(tokens, start, windows, matrix_at, widths)):
            read = partial(_read_tsptw, tokens, matrix_at, windows, options, order)
            return Layout(f"the TSPTW layout ({order})", _TSPTW_REASON, read)
    return None


def _tsptw_variant(source: Source) -> Layout | None:
    """With a number or a service time beside each window, no window for the depot, or a count of customers."""
    blocks = [(width, len(list(lines))) for width, lines in groupby(_line_widths(source))]
    if blocks[:1] == [(1, 1)]:  # the count
        del blocks[0]
    if len(blocks) != 2:
        return None
    (width, count), (row_width, size) = sorted(blocks)
    if width not in (2, 3) or row_width <= 3 or count not in (size, size - 1):
        return None
    lines = [match[0] for match in _LINE.finditer(source.text)][-count - size :]
    narrow = [line.split() for line in (lines[:count] if blocks[0][0] == width else lines[size:])]
    first_row = lines[count if blocks[0][0] == width else 0]
    with suppress(ValueError):
        values = np.array(narrow, dtype=np.float64)
        if len(first_row.split()) == size and (values[:, :-1] <= values[:, 1:]).all(axis=0).any():
            name = "a variant of the TSPTW layout"
            return Layout(name, _TSPTW_REASON, partial(_refuse, source, name, "time windows"))
    return None


def _line_widths(source: Source) -> list[int]:
    """How many numbers each line holds, counted no further than is needed to tell a pair from a row."""
    return [len(match[0].split(maxsplit=3)) for match in _LINE.finditer(source.text)]


def _look_like_windows(tokens: Tokens, start: int, windows: Floats, matrix_at: int, widths: list[int]) -> bool:
    """For a file that states its size, but whose line ends say nothing."""
    size = len(windows)

    def has_diagonal(first: int) -> bool:
        diagonal = tokens.values[first : first + size * size : size + 1]
        return bool((diagonal == diagonal[0]).all())

    if not (windows[:, 0] <= windows[:, 1]).all() or windows[0, 0] != 0:
        return False
    if matrix_at == start:
        return not has_diagonal(start + 2 * size) and tokens.values[start] == 0 and windows[0, 1] >= windows[:, 0].max()
    # Here the matrix lies where Chaves and Lorena have theirs, whose prizes and penalties take a line each.
    has_row_lines = len(widths) == size + 2
    return not has_row_lines and size >= _FEWEST_NODES_TO_TELL_BY_VALUES and windows[0, 1] == windows.max() > 0


def _read_tsptw(tokens: Tokens, matrix_at: int, windows: Floats, options: ReadOptions, order: str) -> Draft:
    source, size = tokens.source, len(windows)
    check_size(source, size)
    for node in np.flatnonzero(~(windows[:, 0] <= windows[:, 1])).tolist():
        raise source.error(
            f"this is a matrix with two numbers for each node, as in the TSPTW layout, but those of node {node + 1} "
            "are no time window; the layout of Chaves and Lorena has all the prizes, then all the penalties"
        )
    draft = Draft({}, notices=[f"Read in the TSPTW layout: {order}."])
    costs = tokens.square(matrix_at, size)
    draft.fields["costs"] = settled_costs(costs, options, draft.notices, may_be_half=False, is_exact=True)
    settle_windows(draft, windows, source, options, f"a file in the TSPTW layout ({order})")
    return draft


def _read_optw(source: Source, options: ReadOptions) -> Draft:
    """The orienteering problem with time windows. The depot's window is the day."""
    counts, _, *lines = _LINE.finditer(source.text)
    check_size(source, len(lines))
    tokens = Tokens(source, lines[0].start())
    widths = np.array([len(line[0].split()) for line in lines])
    starts = np.cumsum(widths) - widths
    for first, width in zip(starts.tolist(), widths.tolist(), strict=True):
        if not _have_columns_after_the_list([tokens.values[first : first + width].tolist()], 2):
            raise tokens.error(first, "this node of the OPTW layout does not end in a list of days and a time window")
    if len(lines) != float(counts[0].split()[2]) + 1:
        fault = f"the OPTW layout's first line counts {counts[0].split()[2]} customers, but there are {len(lines) - 1}"
        raise tokens.error(len(tokens), fault)
    number, x, y, service, score = (tokens.values[starts + column] for column in range(5))
    windows = np.column_stack([tokens.values[starts + widths - 2], tokens.values[starts + widths - 1]])
    for at in np.flatnonzero(~np.isfinite(tokens.values)).tolist():
        raise tokens.error(at, f"{tokens.values[at]} is not a number that a node can have")
    fields = {"labels": [f"{own:g}" for own in number], "coordinates": np.column_stack([x, y]), "prizes": score}
    draft = Draft(fields | {"service": service, "budget": float(windows[0, 1] - windows[0, 0])})
    draft.notices.append(
        f"Read in the OPTW layout: scores are prizes, the depot's opening time of {draft.fields['budget']:g} is the "
        "budget, and distances are not rounded."
    )
    description = "a file in the OPTW layout (orienteering with time windows)"
    settle_windows(draft, windows, source, options, description, service=service)
    return draft


def _are_numbered(rows: list[list[float]]) -> bool:
    return rows[0][0] in (0, 1) and all(row[0] == rows[0][0] + at for at, row in enumerate(rows))


def _have_columns_after_the_list(rows: list[list[float]], count: int) -> bool:
    return all(
        len(row) >= _CORDEAU_COLUMNS and len(row) == _CORDEAU_COLUMNS + row[_CORDEAU_COLUMNS - 1] + count
        for row in rows
    )


def _are_solomon_rows(rows: list[list[float]]) -> bool:
    """The depot has no demand or service time, and its window holds every other."""
    if any(len(row) != _SOLOMON_COLUMNS for row in rows) or not _are_numbered(rows):
        return False
    *_, demand, opens, closes, service = rows[0]
    return demand == opens == service == 0 and all(0 <= row[4] < row[5] <= closes for row in rows)


def _has_pickups(rows: list[list[float]]) -> bool:
    """The last two numbers name a node's pickup and its delivery, and one of them is 0."""
    return _are_numbered(rows) and all((row[-2] == 0) != (row[-1] == 0) for row in rows[1:])


def _refuse(source: Source, layout: str, rules: str) -> NoReturn:
    raise source.error(f"this is a file in {layout}, and {rules} are not supported")
