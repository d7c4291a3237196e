"""Benchmark layouts with time windows that have a line of counts, and then a line of numbers for each node."""

import re
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import NamedTuple, NoReturn

import numpy as np

from pctsp.formats.drafts.draft import Draft, check_size
from pctsp.formats.drafts.windows import settle_windows, take_windows
from pctsp.formats.layouts.solomon import read_solomon_rows
from pctsp.formats.layouts.tokens import Tokens
from pctsp.formats.options import ReadOptions
from pctsp.formats.source import Source
from pctsp.problem.arrays import int_if_whole
from pctsp.problem.errors import InputError
from pctsp.problem.limit import Limit

LINE = re.compile(r"\S[^\n]*")
_HEAD_LINES = 30
_HEAD_CHARACTERS = 10_000
# In Cordeau's layout a node is its number, x, y, service time, score, frequency, and the length of a list of days.
_CORDEAU_COLUMNS = 7
# In Souffriau's, it is its number, x, y, service time, score, five times, a mark and a fee, and then its types.
_SOUFFRIAU_COLUMNS = 12
_LI_AND_LIM_COLUMNS = 9
_SOLOMON_COLUMNS = 7


class Layout(NamedTuple):
    description: str
    reason: str
    read: Callable[[], Draft]


def find_node_layout(source: Source, options: ReadOptions) -> Layout | None:
    """One of the layouts with a line of counts and then a line for each node."""
    lines = [match[0].split() for match in islice(LINE.finditer(source.text, 0, _HEAD_CHARACTERS), _HEAD_LINES)]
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
            refuse = partial(_refuse, source, name, "several depots or several days")
            return Layout(name, "a line of counts is followed by the limits of each depot or day", refuse)
    widths = {len(row) for row in rows[2:]}
    if len(rows[1]) == _CORDEAU_COLUMNS and widths == {_SOUFFRIAU_COLUMNS + len(rows[0]) - 3} and len(rows[0]) > 3:
        name = "the MCTOPMTW layout of Souffriau and others"
        return Layout(name, reason, partial(_read_souffriau, source))
    if len(rows[0]) == 3 and widths == {_LI_AND_LIM_COLUMNS} and rows[1][0] == 0 and _has_pickups(rows[1:]):
        name = "the PDPTW layout of Li and Lim"
        return Layout(name, reason, partial(_refuse, source, name, "pickups before deliveries"))
    if _are_solomon_rows(rows):
        name = "Solomon's layout without its header"
        return Layout(name, "its rows have ready times and due dates", partial(read_solomon_rows, source, options, 0))
    return None


def _read_optw(source: Source, options: ReadOptions) -> Draft:
    """The orienteering problem with time windows. The depot's window is the day."""
    counts, _, *lines = LINE.finditer(source.text)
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
    settle_windows(draft, windows, options, service=service)
    return draft


def _read_souffriau(source: Source) -> Draft:
    """Orienteering with two windows a node, a purse for entrance fees, and a cap on each type of sight."""
    counts, depot, *lines = (line[0].split() for line in LINE.finditer(source.text))
    check_size(source, len(lines) + 1)
    tokens, types = Tokens(source), len(counts) - 3
    first, width = len(counts) + len(depot), _SOUFFRIAU_COLUMNS + types
    for at in (at for at, line in enumerate(lines) if len(line) != width):
        raise tokens.error(first + at * width, f"each node of the MCTOPMTW layout is {width} numbers here")
    for at in np.flatnonzero(~np.isfinite(tokens.values)).tolist():
        raise tokens.error(at, f"{tokens.values[at]} is not a number that a node can have")
    days, count, purse, *caps = tokens.values[: len(counts)].tolist()
    if len(lines) != count:
        fault = f"the MCTOPMTW layout's first line counts {count:g} places, but there are {len(lines)}"
        raise tokens.error(len(tokens), fault)
    home = tokens.values[len(counts) : first]
    rows = np.vstack([np.pad(home[:5], (0, width - 5)), tokens.values[first:].reshape(-1, width)])
    labels = [f"{number:g}" for number in rows[:, 0]]
    draft = Draft({"labels": labels, "coordinates": rows[:, 1:3], "service": rows[:, 3], "prizes": rows[:, 4]})
    names = ["Fee", *(f"Type {number}" for number in range(1, types + 1))]
    try:
        draft.fields["limits"] = [
            Limit(amounts, most=most, name=name)
            for name, amounts, most in zip(names, rows[:, _SOUFFRIAU_COLUMNS - 1 :].T, [purse, *caps], strict=True)
        ]
    except InputError as error:
        raise source.error_from(error) from None
    # Five times cut a span into four parts. The first and the third are open, or if the mark is 0, the other two.
    windows = [[row[5 + part : 7 + part] for part in ((0, 2) if row[10] else (1, 3))] for row in rows.tolist()]
    take_windows(draft, [[home[5:7].tolist()], *windows[1:]])
    draft.notices.append(
        "Read in the MCTOPMTW layout: scores are prizes, each place has two windows, the fees and the types are "
        "limits, and distances are not rounded."
    )
    if days != 1:
        draft.fields["days"] = int_if_whole(days)
        draft.notices.append(f"The file is for {days:g} tours. Each is planned as a day, and the limits span them all.")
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
