"""The tour stop by stop with its downloads, and the nodes that it leaves out."""

from functools import partial
from typing import Any

import polars as pl
import streamlit as st

from pctsp.analysis.priorities import priorities
from pctsp.analysis.questions import titled
from pctsp.formats.tours.itinerary import HOURS, LATENESS, REASON, Column, Itinerary, build_itinerary, shown_decimals
from pctsp.formats.tours.timetable import has_timetable
from pctsp.formats.tours.writing import EXPORTS
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.result import Result, Status
from pctsp.problem.units import seconds_in
from pctsp.problem.wording import counted
from pctsp.ui.common.tables import show_table
from pctsp.ui.common.words import as_markdown, file_name

_MOST_ROWS_UNSCROLLED = 30
_LETTER_PIXELS = 7
_WIDEST_PIXELS = 480


def itinerary_tab(instance: AnyInstance, result: Result, tour: list[int]) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for export in (export for export in EXPORTS if export.suits(instance)):
            st.download_button(
                export.title,
                partial(export.data, instance, result),
                file_name(f"{instance.name}-tour", f".{export.name}"),
                export.media_type,
                icon=":material/download:",
                on_click="ignore",
            )
    st.caption("The stops in order, with running totals.")
    stops_table(instance, tour, "The tour's stops in order")


def stops_table(instance: AnyInstance, tour: list[int], alt: str) -> None:
    """The tour need not be feasible."""
    itinerary = build_itinerary(instance, tour)
    frame, headings = _table(itinerary, itinerary.shown_columns, itinerary.rows)
    if isinstance(instance, PriorityInstance):
        headings["stop"] = "Position"
        found, nodes = priorities(instance, tour), [stop["node"] for stop in itinerary.stops]
        if found.offered.any():
            for title, extras in (("Extra won", found.won), ("Best extra", found.offered)):
                frame = frame.with_columns(pl.Series(titled(title, instance.shown_units.money), extras[nodes]))
    # A day is read as a whole, so its table does not scroll. Cells that a break does not have stay empty.
    whole_day = (
        {"height": "content", "placeholder": ""} if instance.on_clock and len(frame) <= _MOST_ROWS_UNSCROLLED else {}
    )
    show_table(frame, alt, download=False, column_config=headings, **whole_day)


def skipped_tab(instance: AnyInstance, result: Result, tour: list[int]) -> None:
    itinerary = build_itinerary(instance, tour, proven=result.status == Status.OPTIMAL)
    rows = sorted(itinerary.left_out, key=lambda row: (-row["penalty"], -row["prize"]))
    if not rows:
        st.caption("The tour visits every node.")
        return
    money, prize = instance.shown_units.money_text, sum(row["prize"] for row in rows)
    effect = f"leaves {money(prize)} of prize"
    if penalties := instance.penalties_of(tour):
        effect = f"costs {money(penalties)} in penalties, and {effect}"
    st.caption(as_markdown(f"Skipping {counted(len(rows), 'node')} {effect}."))
    frame, headings = _table(itinerary, itinerary.left_out_columns, rows)
    if instance.forbidden and not has_timetable(instance):  # whose table gives the reasons
        frame = frame.with_columns(pl.Series("Is forbidden", [row["node"] in instance.forbidden for row in rows]))
    show_table(frame, "The skipped nodes", name=f"{instance.name}-skipped", column_config=headings)


def _table(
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
        elif column.is_text or column.key == "stop":
            series.append(pl.Series(column.key, values))
            headings[column.key] = column.title
        else:
            decimals = shown_decimals(column, [value for value in values if value is not None])
            series.append(pl.Series(column.key, values, pl.Float64, strict=False).round(decimals))
            headings[column.key] = st.column_config.NumberColumn(itinerary.heading(column), format="localized")
    return pl.DataFrame(series), headings
