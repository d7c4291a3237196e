"""The columns of a table of nodes that say when a stop can be visited."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.hours.stored import day_count, windows_argument, windows_from_hours
from pctsp.formats.options import HOURS, ReadOptions
from pctsp.formats.source import listed
from pctsp.formats.tables.hours.day_column import day_columns, read_days
from pctsp.formats.tables.hours.detection import Column, time_window_columns
from pctsp.formats.tables.hours.header_words import APPOINTMENTS, header_words, names_a_visits_day
from pctsp.formats.tables.hours.reader import IGNORE_HOURS, HoursTable, read_hours
from pctsp.formats.tables.hours.stored import HOURS_HEADER, WINDOWS_HEADER, hours_in_cell, windows_in_cell
from pctsp.formats.tables.nodes.mapping import text_columns
from pctsp.formats.tables.nodes.table import SEARCHED_COLUMNS, NodeTable
from pctsp.problem.errors import InputError

_STORED = (HOURS_HEADER, WINDOWS_HEADER)


def columns_without_role(table: NodeTable) -> dict[int, Column]:
    """With a column that was taken for the names only because it holds text."""
    guessed = [table.columns["name"]] if "name" in table.guessed and "name" in table.columns else []
    columns = sorted([*table.unused()[:SEARCHED_COLUMNS], *guessed])
    return {at: Column(table.title(at), table.cells(at)) for at in columns}


def take_hours(table: NodeTable, draft: Draft, options: ReadOptions, left_out: Collection[int]) -> None:
    """Columns that our own tables declare as text were accepted as such when their first file was read."""
    columns = columns_without_role(table)
    if ignored := time_window_columns({at: columns.pop(at) for at in text_columns(table) if at in columns}):
        names = listed([table.title(at) for at in ignored])
        table.grid.notices.append(f"The time windows in {names} are only text, so a visit may fall outside its hours.")
    if _is_written_by_us(table):
        titles = {column.title.casefold(): at for at, column in columns.items()}
        table.stored_times = {title: at for title, at in titles.items() if title in _STORED}
        columns = {at: column for at, column in columns.items() if at not in table.stored_times.values()}
    labels = {row: label for row, label in enumerate(draft.labels) if row not in left_out}
    is_geographic = table.has_places and "x" not in table.columns
    hours = HoursTable(table.grid, table.header, table.rows, columns, labels, is_geographic)
    draft.stop_times, table.time_columns = read_hours(hours, options)
    if HOURS not in options.leave_out:
        _take_days(table, hours, draft, options)


def _take_days(table: NodeTable, hours: HoursTable, draft: Draft, options: ReadOptions) -> None:
    """A column is taken for the stops' days if it is chosen, or a number of days is given. Else it is offered."""
    if "day" not in (options.columns or {}):
        found = day_columns({at: column for at, column in hours.columns.items() if at not in table.time_columns})
        has_days = options.days is not None or any(setting.key == "days" for setting in table.settings)
        if found and has_days and names_a_visits_day(table.title(found[0])):
            table.columns["day"] = found[0]
        elif found:
            draft.remedies.append(table.role_remedy("day", found[0]))
            if has_days:
                draft.notices.append(table.role_offer("day", found[0]))
    if (at := table.columns.get("day")) is not None:
        draft.stop_days = read_days(hours, at, Column(table.title(at), table.cells(at)))
        if header_words(table.title(at)) & APPOINTMENTS:
            draft.notices.append(f"{table.title(at)!r} gives days but no times, so it makes no stop required.")


def take_stored_times(table: NodeTable, draft: Draft, options: ReadOptions) -> None:
    """The columns that `write` makes. They count in the unit of length, so the table's settings come first."""
    if not table.stored_times:
        return
    unit = draft.fields.get("units", {}).get("length")
    if hours := _stored_column(table, HOURS_HEADER, hours_in_cell, options):
        draft.fields["hours"] = hours
    read_windows = partial(windows_in_cell, unit=unit, days=day_count(draft.fields))
    own = _stored_column(table, WINDOWS_HEADER, read_windows, options)
    draft.fields["windows"] = windows_argument(windows_from_hours(draft.fields) | own)


def _is_written_by_us(table: NodeTable) -> bool:
    """A person's own table may have the settings that mark ours, and hours, but then it states no unit of length."""
    has_unit = any(setting.key == "length_unit" for setting in table.settings)
    return table.is_ours and (has_unit or WINDOWS_HEADER in map(str.casefold, table.titles))


def _stored_column(table: NodeTable, header: str, read: Callable[[str], Any], options: ReadOptions) -> dict[int, Any]:
    values = {}
    column = table.stored_times.get(header)
    for node, cell in enumerate([] if column is None else table.cells(column)):
        try:
            if cell:
                values[node] = read(cell)
        except InputError as error:
            if HOURS not in options.leave_out and table.rows[node].number not in table.grid.left_out_rows:
                fault = str(error)[0].lower() + str(error)[1:]
                raise table.grid.error(fault, table.rows[node], column, IGNORE_HOURS) from None
    return values
