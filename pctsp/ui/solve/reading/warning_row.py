"""A slim row for a warning and its buttons, which leaves the map in view."""

from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pctsp.ui.common.words import as_markdown

STYLE = Path(__file__).with_name("reading.css")


def warning_row(name: str, icon: str, words: str) -> DeltaGenerator:
    """Returns the container for the buttons. The page must have loaded `STYLE`."""
    row = st.container(key=f"{name}-warnings", horizontal=True, vertical_alignment="center", gap="xsmall")
    row.markdown(f":material/{icon}: {as_markdown(words)}", width="stretch")
    return row
