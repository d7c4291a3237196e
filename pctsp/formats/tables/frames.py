"""A Polars or pandas frame as a grid, and any plain value as the text of a cell."""

import datetime
import json
import math
from collections.abc import Iterator
from typing import Any

from pctsp.formats.source import Source
from pctsp.formats.tables.grid import Grid, Row, tidy


def frame_grid(source: Source) -> Grid:
    """The frame's own column names are row 0, so that messages count its rows from 1."""
    frame = source.frame
    if not hasattr(frame, "iter_rows") and not hasattr(frame, "itertuples"):
        raise source.error("this frame cannot be read; give a DataFrame of Polars or pandas, and collect a lazy one")
    names = [" ".join(map(cell_text, name)) if isinstance(name, tuple) else cell_text(name) for name in frame.columns]
    counted = [str(column) for column in range(len(names))]
    is_unnamed = names in (counted, [f"column_{column}" for column in counted])
    index = getattr(frame, "index", None)
    has_index = index is not None and not (
        index.dtype.kind == "i" and index.names == [None] and names != list(map(str, index))
    )
    has_index = has_index and not (is_unnamed and index is not None and index.dtype.kind == "i")
    index_names = [cell_text(name) for name in index.names] if has_index and index is not None else []

    def rows() -> Iterator[Row]:
        if not is_unnamed:
            yield Row(0, index_names + names)
        values = frame.iter_rows() if index is None else frame.itertuples(index=has_index, name=None)
        for number, cells in enumerate(values, 1):
            cells = (*cells[0], *cells[1:]) if len(index_names) > 1 else cells
            yield Row(number, list(map(cell_text, cells)))

    return Grid(source, rows, row_word="row")


def cell_text(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds())
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return "" if value is None or str(value) in ("<NA>", "NaT") else tidy(str(value))


def clock_text(seconds: float) -> str:
    """A duration as hours, minutes and seconds, to the millisecond."""
    minutes, rest = divmod(round(seconds, 3), 60)
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{rest:06.3f}".removesuffix(".000")
