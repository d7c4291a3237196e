"""The Download menu of a result."""

from functools import partial

import streamlit as st

from pctsp.formats.tours.writing import EXPORTS
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.ui.common.menu import menu
from pctsp.ui.common.words import file_name

_USES = {
    "html": "Also for a phone, with a map",
    "csv": "The itinerary as a table",
    "xlsx": "The itinerary as a workbook",
    "gpx": "For a navigator",
    "geojson": "For a mapping program",
    "json": "Every figure, for a program",
    "tour": "For other solvers",
}


def download_menu(instance: AnyInstance, result: Result) -> None:
    """Offers each format that suits the instance. A file is written only when it is chosen."""

    def draw() -> None:
        with st.container(key="downloads", gap=None, width=350):
            for export in (export for export in EXPORTS if export.suits(instance)):
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.download_button(
                        export.title,
                        partial(export.data, instance, result),
                        file_name(f"{instance.name}-tour", f".{export.name}"),
                        export.media_type,
                        type="tertiary",
                        icon=":material/download:",
                        on_click="ignore",
                    )
                    st.caption(_USES.get(export.name, ""), text_alignment="right")

    if result.tour is not None:
        menu("Download", "download", draw, icon=":material/download:")
