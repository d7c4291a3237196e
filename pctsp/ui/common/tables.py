"""The one way in which a page shows a table."""

from collections.abc import Sequence
from typing import Any

import polars as pl
import streamlit as st

from pctsp.formats.tables.writer import csv_text
from pctsp.plots.style import DONE_GREY
from pctsp.ui.common.words import file_name


def show_table(
    frame: pl.DataFrame,
    alt: str,
    *,
    key: str | None = None,
    name: str = "table",
    download: bool = True,
    greyed: Sequence[int] = (),
    **options: Any,
) -> Any:
    """Shows a table, with a button for a CSV file in which no spreadsheet takes a label for a formula.

    Streamlit's own button has no such guard, so the server switches it off.

    Args:
        frame: The table.
        alt: What it shows, for a screen reader. Without `key`, no two tables of a page may share it.
        key: Of the container that holds the table and its button.
        name: Of the downloaded file, without a suffix.
        download: Whether there is a button. A page with exports of its own needs none.
        greyed: The rows to show in grey.
        options: Further arguments of `st.dataframe`.

    Returns:
        What `st.dataframe` returns.
    """
    fractions = [column for column, kind in frame.schema.items() if kind.is_float()]
    formats = {column: st.column_config.NumberColumn(format="localized") for column in fractions}
    config = formats | (options.pop("column_config", None) or {})
    options.setdefault("hide_index", True)
    options.setdefault("placeholder", "–")
    with st.container(key=key, gap=None):
        shown = st.dataframe(
            _with_grey_rows(frame, greyed) if greyed else frame, alt=alt, column_config=config, **options
        )
        if download:
            st.download_button(
                "Download this table",
                lambda: _as_csv(frame, config),
                file_name(name, ".csv"),
                "text/csv",
                key=f"download-{key or alt}",
                type="tertiary",
                icon=":material/download:",
                on_click="ignore",
            )
    return shown


def _with_grey_rows(frame: pl.DataFrame, rows: Sequence[int]) -> Any:
    """Streamlit takes colours only from a pandas Styler."""
    styler = frame.to_pandas(use_pyarrow_extension_array=True).style.format(na_rep="")
    return styler.set_properties(subset=(list(rows), slice(None)), color=DONE_GREY)


def _as_csv(frame: pl.DataFrame, config: dict[str, Any]) -> bytes:
    """With the columns and headings that are on show."""
    headings = {}
    for column in frame.columns:
        setting = config.get(column, {})
        if setting is not None:
            headings[column] = setting if isinstance(setting, str) else setting.get("label") or column
    rows = ([row[column] for column in headings] for row in frame.iter_rows(named=True))
    return csv_text([headings.values(), *rows]).encode(errors="replace")
