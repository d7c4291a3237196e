"""A map under construction: edges, arrows and nodes, in true proportion on a plane or over a street map."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from pctsp.plots.maps.labelling import label_sides
from pctsp.plots.maps.places import Places
from pctsp.plots.style import CLEAR, GREY, Trace, as_text, axis, figure
from pctsp.problem.arrays import Floats

_MOST_ARROWS = 50
_LONGEST_LABEL = 22


class Canvas:
    """Layers are drawn in the order of the calls. Each node carries its index as `customdata`, for selections."""

    def __init__(self, places: Places, geographic: bool = False, street: bool = False) -> None:
        self.points, self.caption = places
        self.geographic, self.street = geographic, street and geographic
        latitude = (self.points[:, 1].min() + self.points[:, 1].max()) / 2
        # How much longer a degree of latitude is than one of longitude, here.
        self._stretch = 1 / max(0.1, math.cos(math.radians(latitude))) if geographic else 1.0
        self._traces: list[Trace] = []
        self._edges = np.empty((0, 2, 2))

    def edges(
        self, legs: Sequence[tuple[int, int]], colour: str, name: str = "", width: float = 2, dash: str = "solid"
    ) -> None:
        if not len(legs):
            return
        ends = self.points[np.array(legs)]
        self._edges = np.concatenate([self._edges, ends])
        path = np.concatenate([ends, np.full((len(legs), 1, 2), np.nan)], axis=1).reshape(-1, 2)
        line = {"color": colour, "width": width} | ({} if self.street else {"dash": dash})
        self._add(path, name, mode="lines", line=line, hoverinfo="skip")

    def arrows(self, legs: Sequence[tuple[int, int]], colour: str) -> None:
        """Shows the direction of travel, on the legs that have room for it."""
        if not len(legs):
            return
        ends = self.points[np.array(legs)]
        steps = (ends[:, 1] - ends[:, 0]) * (1, self._stretch)
        lengths, extent = np.hypot(*steps.T), np.ptp(self.points, axis=0).max()
        roomy = np.flatnonzero(lengths >= min(0.9 * np.quantile(lengths, 0.7), 0.045 * extent))
        roomy = roomy[:: math.ceil(len(roomy) / _MOST_ARROWS)]
        tips = 0.45 * ends[roomy, 0] + 0.55 * ends[roomy, 1]
        if self.street:  # its markers cannot turn, so each arrow is a bent line
            back = -steps[roomy] / np.maximum(lengths[roomy, None], 1e-12) * 0.014 * extent
            wings = [
                tips + (back + side * back[:, ::-1]) / (1, self._stretch)
                for side in np.array([(-0.6, 0.6), (0.6, -0.6)])
            ]
            path = np.stack([wings[0], tips, wings[1], tips * np.nan], axis=1).reshape(-1, 2)
            self._add(path, "", mode="lines", line={"color": colour, "width": 2}, hoverinfo="skip")
        else:
            marker = {"color": colour, "size": 10 if len(legs) < 150 else 8, "symbol": "triangle-up"}
            marker["angle"] = np.degrees(np.arctan2(*steps[roomy].T)).tolist()
            self._add(tips, "", mode="markers", marker=marker, hoverinfo="skip")

    def nodes(
        self,
        nodes: Sequence[int],
        name: str,
        colour: str,
        symbol: str = "circle",
        sizes: Floats | float = 9,
        hover: Sequence[str] | None = None,
    ) -> None:
        """`sizes` and `hover` have an entry for every node of the map. Without `hover` the nodes cannot be picked."""
        nodes = list(nodes)
        if not nodes:
            return
        size = sizes[nodes].tolist() if isinstance(sizes, np.ndarray) else sizes
        marker = {"color": colour, "opacity": 1, "size": size}
        if not self.street:  # which has only discs
            marker |= {"symbol": symbol, "line": {"width": 1.5 if symbol.endswith("open") else 0}}
        details: dict[str, Any] = {"hoverinfo": "skip"}
        if hover is not None:
            details = {"hoverinfo": "text", "hovertext": [hover[node] for node in nodes], "customdata": nodes}
        self._add(self.points[nodes], name, mode="markers", marker=marker, **details)

    def labels(self, nodes: Sequence[int], texts: Sequence[str], inside: bool = False) -> None:
        """Writes `texts[node]` in white inside each node's marker, or beside it while there is room, in this order."""
        nodes = list(nodes)
        if not nodes or self.street:  # a street map has names of its own, and no font for ours
            return
        look: dict[str, Any] = {"mode": "text", "textfont": {"size": 11, "color": "white"}}
        if not inside:
            true = (1, self._stretch)
            found = label_sides(self.points[nodes] * true, [_shortened(texts[n]) for n in nodes], self._edges * true)
            sides = {node: side for node, side in zip(nodes, found, strict=True) if side}
            # A clear marker keeps the text off the node.
            look = {"mode": "markers+text", "textfont": {"size": 11}, "marker": {"size": 15, "color": CLEAR}}
            look["textposition"], nodes = list(sides.values()), list(sides)
        shown = [as_text(_shortened(texts[node])) for node in nodes]
        self._add(self.points[nodes], "", text=shown, hoverinfo="skip", cliponaxis=False, **look)

    def figure(self, legend_aside: bool = False) -> go.Figure:
        legend = {"x": 0, "y": 1, "itemsizing": "constant", "bgcolor": CLEAR, "itemclick": False}
        legend["itemdoubleclick"] = False  # layers come and go, so what was hidden would not stay the same
        legend |= {"xanchor": "right"} if legend_aside else {"orientation": "h", "yanchor": "bottom"}
        low, high = self.points.min(axis=0), self.points.max(axis=0)
        shared: dict[str, Any] = {"legend": legend, "showlegend": True, "dragmode": "pan"}
        if self.street:
            degrees = max(high[0] - low[0], 1.5 * self._stretch * (high[1] - low[1]), 0.005)
            centre = dict(zip(("lon", "lat"), ((low + high) / 2).tolist(), strict=True))
            view = {"style": "open-street-map", "center": centre, "zoom": max(0, math.log2(360 / degrees))}
            return figure(self._traces, map=view, **shared)
        room = 0.03 * (max(high - low) or 1)
        corners = np.array([low - room, high + room])
        # An invisible frame fixes the view, whatever is drawn, and still lets the axes fill the chart.
        frame = {"type": "scatter", "x": corners[:, 0].tolist(), "y": corners[:, 1].tolist(), "mode": "lines"}
        frame |= {"opacity": 0, "hoverinfo": "skip", "showlegend": False}
        ticks = axis(visible=self.geographic, ticksuffix="°", tickfont={"size": 10, "color": GREY})
        if self.caption:
            note = {"text": self.caption, "showarrow": False, "font": {"size": 12, "color": GREY}}
            corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
            shared |= {"annotations": [note | corner], "margin": {"l": 8, "r": 8, "t": 8, "b": 24}}
        upright = ticks | {"scaleanchor": "x", "scaleratio": self._stretch}
        return figure([frame, *self._traces], xaxis=ticks, yaxis=upright, **shared)

    def _add(self, points: Floats, name: str, **look: Any) -> None:
        x, y = points.T.tolist()
        where = {"type": "scattermap", "lon": x, "lat": y} if self.street else {"type": "scatter", "x": x, "y": y}
        self._traces.append(where | {"name": name, "showlegend": bool(name)} | look)


def _shortened(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"
