"""A map over OpenStreetMap's tiles, whose usage policy rules them out in a page that is opened from a file."""

import warnings
from collections.abc import Callable
from typing import Any, Self

import plotly.graph_objects as go

_NO_TILES = (
    "The saved page has the map with coasts and borders, without traces that you added, because OpenStreetMap's tile "
    "usage policy rules out its tiles in saved pages. Set the environment variable PCTSP_TILE_URL to another server."
)
_KEPT_LAYOUT = ("title", "width", "height")


class StreetFigure(go.Figure):
    """Shows the tiles on screen, and saves the map without them as HTML."""

    _without_tiles: Callable[[], go.Figure] | None = None  # Plotly's own copies of a figure have none

    def saved_as(self, without_tiles: Callable[[], go.Figure]) -> Self:
        self._without_tiles = without_tiles
        return self

    def to_html(self, *arguments: Any, **options: Any) -> str:
        return self._for_saving().to_html(*arguments, **options)

    def write_html(self, *arguments: Any, **options: Any) -> None:
        self._for_saving().write_html(*arguments, **options)

    def _for_saving(self) -> go.Figure:
        warnings.warn(_NO_TILES, stacklevel=3)
        if self._without_tiles is None:
            return go.Figure(self).update_layout(map_style="white-bg")
        return self._without_tiles().update_layout({key: self.layout[key] for key in _KEPT_LAYOUT})
