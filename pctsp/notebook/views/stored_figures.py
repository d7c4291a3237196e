"""A lesson's figures are stored as they were drawn, so an imported one could be anyone's."""

import re
from typing import Any

# Maps, images and templates are left out, since they can make Plotly fetch from elsewhere.
_TRACE_TYPES = ("scatter", "bar", "heatmap", "box")
_LAYOUT_KEY = re.compile(
    r"[xy]axis\d*|annotations|bar(mode|gap)|(drag|hover)mode|font|hoverlabel|(show)?legend|margin|meta"
    r"|(paper|plot)_bgcolor|separators|shapes|title"
)
_TAG_THAT_IS_NO_STYLE = re.compile(r"<(?!/?(?:b|i|br|sub|sup|extra)>)")
_ADDRESS = re.compile(r"url\s*\(", re.IGNORECASE)


def safe_figure(figure: dict[str, Any]) -> dict[str, Any]:
    """The figure with nothing that links or fetches."""
    data = [trace for trace in figure["data"] if trace.get("type", "scatter") in _TRACE_TYPES]
    layout = {key: value for key, value in figure["layout"].items() if _LAYOUT_KEY.fullmatch(key)}
    return _without_links({"data": data, "layout": layout})


def _without_links(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_links(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_without_links, value))
    if isinstance(value, str):
        return _ADDRESS.sub("url\u2060(", _TAG_THAT_IS_NO_STYLE.sub("&lt;", value))
    return value
