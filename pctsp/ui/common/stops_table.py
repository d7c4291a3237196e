"""A tour's itinerary as a table on a page."""

from collections.abc import Sequence
from typing import Any

import polars as pl
import streamlit as st

from pctsp.analysis.priorities import priorities
from pctsp.analysis.questions import titled
from pctsp.formats.tours.itinerary import (
    DATE,
    DAY,
    DONE,
    HOURS,
    LATENESS,
    REASON,
    Column,
    Itinerary,
    build_itinerary,
    shown_decimals,
)
from pctsp.formats.tours.timetable import short_day_name
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.units import seconds_in
from pctsp.ui.common.tables import show_table

_MOST_ROWS_UNSCROLLED = 30
_LETTER_PIXELS = 7
_WIDEST_PIXELS = 480


def stops_table(instance: AnyInstance, tour: Sequence[int], alt: str, day: int | None = None) -> None:
    """The stops of all days, or of one, from 0. Those that have been made are grey. The tour need not be feasible."""
    whole = build_itinerary(instance, tour)
    itinerary = whole if day is None else whole.by_day[day]
    columns = [column for column in itinerary.shown_columns if column not in (DATE, DONE)]
    frame, headings = itinerary_frame(itinerary, columns, itinerary.rows)
    if DAY in columns:
        names = [short_day_name(instance, row[DAY.key] - 1) for row in itinerary.rows]
        frame = frame.with_columns(pl.Series(DAY.key, names))
    if instance.is_under_way and any(marks := _progress_marks(whole, itinerary.rows)):
        frame.insert_column(frame.get_column_index("name") + 1, pl.Series(DONE.key, marks))
        headings[DONE.key] = "Progress"
    if isinstance(instance, PriorityInstance):
        headings["stop"] = "Position"
        found, nodes = priorities(instance, tour), [stop["node"] for stop in itinerary.stops]
        if found.offered.any():
            for title, extras in (("Extra won", found.won), ("Best extra", found.offered)):
                frame = frame.with_columns(pl.Series(titled(title, instance.shown_units.money), extras[nodes]))
    options: dict[str, Any] = {}
    if instance.on_clock:  # cells that a break does not have stay empty
        options["placeholder"] = ""
        if len(frame) <= _MOST_ROWS_UNSCROLLED:  # a day is read as a whole, so its table does not scroll
            options["height"] = "content"
    done = [number for number, row in enumerate(itinerary.rows) if instance.is_under_way and row[DONE.key]]
    show_table(frame, alt, download=False, greyed=done, column_config=headings, **options)
    if done:
        st.caption("The times of the stops that are done are estimates.")


def _progress_marks(whole: Itinerary, rows: list[dict[str, Any]]) -> list[str]:
    """Marks each row that is done, and the stop from which the plan goes on."""
    today = whole.by_day[whole.instance.today].stops
    here = next((stop for stop in reversed(today) if stop[DONE.key]), today[0])
    return ["● Now" if row is here else "✓ Done" if row[DONE.key] else "" for row in rows]


def itinerary_frame(
    itinerary: Itinerary, columns: list[Column], rows: list[dict[str, Any]]
) -> tuple[pl.DataFrame, dict[str, Any]]:
    """The rows, and each column's heading. Times are written out, as in 1 h 20 min or 08:30."""
    series = []
    headings: dict[str, Any] = {}
    for column in columns:
        values, unit = [row.get(column.key) for row in rows], itinerary.unit(column)
        if seconds_in(unit):
            shows_zero = itinerary.is_time_of_day(column) or column.key == "slack"
            texts = [itinerary.text(column, row) if row.get(column.key) or shows_zero else "" for row in rows]
            series.append(pl.Series(column.key, texts))
            headings[column.key] = st.column_config.TextColumn(column.title, alignment="right")
        elif column in (HOURS, REASON, LATENESS):  # the table would size these by their usual cell, and cut the others
            series.append(pl.Series(column.key, values, pl.String))
            letters = max(len(text or "") for text in (column.title, *values))
            width = min(_WIDEST_PIXELS, _LETTER_PIXELS * (letters + 3))
            headings[column.key] = st.column_config.TextColumn(column.title, width=width)
        elif column.is_text or column.key in ("stop", DAY.key):
            series.append(pl.Series(column.key, values))
            headings[column.key] = column.title
        else:
            decimals = shown_decimals(column, [value for value in values if value is not None])
            series.append(pl.Series(column.key, values, pl.Float64, strict=False).round(decimals))
            headings[column.key] = st.column_config.NumberColumn(itinerary.heading(column), format="localized")
    return pl.DataFrame(series), headings
