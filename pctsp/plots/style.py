"""What all figures share. The colours read on white and on black, and stay apart for the colour-blind."""

import html
from collections.abc import Iterable
from typing import Any, Self

import msgspec
import plotly.graph_objects as go

BLUE = "#2f7de1"
ORANGE = "#e8760c"
GREEN = "#0fa37f"
RED = "#e0475b"
VIOLET = "#9467e0"
GREY = "#8a919c"
DONE_GREY = "#858b94"  # of the part of a trip that has passed
NOW_COLOUR = "rgba(240, 180, 0, 0.65)"
FAINT = "rgba(138, 145, 156, 0.22)"
CLEAR = "rgba(0, 0, 0, 0)"

Trace = dict[str, Any]


def as_text(text: str) -> str:
    """A user's words, which Plotly would otherwise read as HTML."""
    return html.escape(text, quote=False)


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    look = {"gridcolor": FAINT, "zeroline": False, "automargin": True, "exponentformat": "none"}
    return look | {"title": {"text": title, "standoff": 8, "font": {"size": 13}}} | more


class _SharedList(list[Any]):
    """Plotly copies a figure's data item by item, which takes longer than drawing a map. It never changes a list."""

    def __deepcopy__(self, _: object) -> Self:
        return self


def _with_shared_lists(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_shared_lists(each) for key, each in value.items()}
    is_flat = isinstance(value, list) and bool(value) and not isinstance(value[0], dict)
    return _SharedList(value) if is_flat else value


def figure(traces: Iterable[Trace], **layout: Any) -> go.Figure:
    """A figure with no background and no text colour of its own, so that it suits any page."""
    shared = {
        "template": {},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "hovermode": "closest",
        "hoverlabel": {"align": "left"},
        "separators": ".,",
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": CLEAR},
    }
    # Plotly's checks take longer than a small solve, and the tests run them.
    return go.Figure({"data": list(map(_with_shared_lists, traces)), "layout": shared | layout}, _validate=False)


def figure_json(drawn: go.Figure) -> str:
    """The figure as JSON, without the copies that make Plotly's `to_json` take as long as drawing a map.

    Unlike that, it leaves `<` as it is, so it must be escaped before it goes into HTML.
    """
    try:
        return msgspec.json.encode({"data": drawn._data, "layout": drawn._layout}).decode()
    except (AttributeError, TypeError, UnicodeError):  # it holds arrays, or Plotly keeps its parts elsewhere
        return drawn.to_json(validate=False)
