"""An itinerary as CSV for other programs, and as an Excel workbook for people."""

import datetime
import io
import math
from typing import Any

from pctsp.formats.tables.exact_text import LONGEST_CELL, writable
from pctsp.formats.tables.writer import csv_text
from pctsp.formats.tours.itinerary import COORDINATE_KEYS, DATE, REASON, Column, Itinerary, is_trip, shown_decimals
from pctsp.formats.tours.summary import day_summaries, tour_summary
from pctsp.formats.tours.timetable import day_title, has_timetable
from pctsp.problem.units import seconds_in, shown_seconds
from pctsp.problem.wording import counted

LEFT_OUT = "left out"
# Programs may rely on these columns and then the coordinates coming first, under these names.
_FIRST_KEYS = ("stop", "name", "leg", "travel", "prize", "collected")
_SECONDS_A_DAY = 86_400
_WIDEST_COLUMN_PIXELS = 400
_DATE_PIXELS = 125


def itinerary_csv(itinerary: Itinerary) -> str:
    """One row a stop. A trip also lists its breaks and the nodes left out, with no stop number."""
    instance = itinerary.instance
    headers = {key: key for key in _FIRST_KEYS}
    headers |= {column.key: column.key for column in itinerary.columns if column.key in COORDINATE_KEYS}
    has_measures = is_trip(instance) or bool(instance.units)
    for column in itinerary.columns:
        if column.key not in headers and (column.is_text or has_measures):
            unit = "" if itinerary.is_time_of_day(column) else itinerary.unit(column)
            headers[column.key] = f"{column.key} ({unit})" if unit else column.key
    rows = [with_clock_texts(itinerary, row) for row in itinerary.rows]
    if is_trip(instance):
        headers["status"] = "status"
        rows = [row | {"status": "visited" if "stop" in row else "break"} for row in rows]
        rows += [row | {"status": LEFT_OUT} for row in itinerary.left_out]
    if has_timetable(instance):
        headers[REASON.key] = REASON.key
    if currency := instance.shown_units.money:
        headers["currency"] = "currency"
        rows = [row | {"currency": currency} for row in rows]
    headers |= {column.key: column.key for column in itinerary.identifying_columns}
    table = [headers.values(), *([row.get(key, "") for key in headers] for row in rows)]
    return csv_text([_cell_text(cell) if isinstance(cell, str) else cell for cell in row] for row in table)


def with_clock_texts(itinerary: Itinerary, row: dict[str, Any]) -> dict[str, Any]:
    """A row whose times of day are written out, as in 08:30."""
    clocks = [column for column in itinerary.columns if itinerary.is_time_of_day(column) and column.key in row]
    return row | {column.key: itinerary.text(column, row) for column in clocks}


def _cell_text(text: str) -> str:
    return writable(text)[:LONGEST_CELL]


def itinerary_workbook(itinerary: Itinerary, tour: list[int], verdict: str) -> bytes:
    """A sheet each for the stops, the nodes left out and the totals."""
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        columns = itinerary.shown_columns + itinerary.identifying_columns
        _add_table(book, "Itinerary", itinerary, columns, itinerary.rows)
        if itinerary.left_out:
            _add_table(book, "Left out", itinerary, itinerary.left_out_columns, itinerary.left_out)
        sheet = book.add_worksheet("Summary")
        facts = {"Instance": itinerary.instance.name, "Result": verdict} | tour_summary(itinerary.instance, tour)
        if itinerary.days:
            summaries = enumerate(day_summaries(itinerary.instance, tour))
            facts |= {day_title(itinerary.instance, day): text for day, text in summaries}
        for row, (name, text) in enumerate(facts.items()):
            sheet.write_string(row, 0, name)
            sheet.write_string(row, 1, _excel_text(text))
        sheet.autofit(_WIDEST_COLUMN_PIXELS)
    return stream.getvalue()


def _add_table(book: Any, name: str, itinerary: Itinerary, columns: list[Column], rows: list[dict[str, Any]]) -> None:
    """Text is written as text, so that no label becomes a formula, a link or a number."""
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True, "bottom": 1})
    as_text, as_minutes, as_seconds, as_decimal, as_small_decimal = (
        book.add_format({"num_format": code}) for code in ("@", "[h]:mm", "[h]:mm:ss", "#,##0.00", "0.00####")
    )
    as_date = book.add_format({"num_format": "ddd d mmm yyyy", "align": "left"}) if DATE in columns else None
    for index, column in enumerate(columns):
        values = {number: row[column.key] for number, row in enumerate(rows, 1) if row.get(column.key) is not None}
        seconds = seconds_in(itinerary.unit(column))
        heading = f"{column.title} (h:mm)" if seconds else itinerary.heading(column)
        sheet.write_string(0, index, _excel_text(column.title if itinerary.is_time_of_day(column) else heading), bold)
        as_number = None
        if column.quantity is not None and any(isinstance(value, float) for value in values.values()):
            as_number = as_decimal if shown_decimals(column, list(values.values())) == 2 else as_small_decimal
        for row, value in values.items():
            if column == DATE:
                sheet.write_datetime(row, index, datetime.date.fromisoformat(value), as_date)
            elif column.is_text:
                sheet.write_string(row, index, _excel_text(value), as_text)
            elif seconds and math.isfinite(value) and itinerary.is_time_of_day(column):
                minutes = math.floor(value * seconds / 60 + 0.5)
                sheet.write_number(row, index, 60 * minutes / _SECONDS_A_DAY, _clock_format(book, minutes))
            elif seconds and math.isfinite(value):
                shown = shown_seconds(value * seconds)  # Excel's formats would cut the seconds off
                sheet.write_number(row, index, shown / _SECONDS_A_DAY, as_seconds if shown % 60 else as_minutes)
            else:
                sheet.write_number(row, index, value, as_number)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.autofit(_WIDEST_COLUMN_PIXELS)
    if DATE in columns:  # autofit allows for a date in digits only
        sheet.set_column_pixels(columns.index(DATE), columns.index(DATE), _DATE_PIXELS)


def _clock_format(book: Any, minutes: int) -> Any:
    """Excel's time of day starts again at midnight, so a later day is named."""
    days = 60 * minutes // _SECONDS_A_DAY
    return book.add_format({"num_format": f'hh:mm" (+{counted(days, "day")})"' if days else "hh:mm"})


def _excel_text(text: str) -> str:
    """XlsxWriter takes a text within <r> and </r> for its own markup, which a final space prevents."""
    text = _cell_text(text)
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
