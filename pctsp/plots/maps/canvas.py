"""A map under construction: edges, arrows and nodes, in true proportion on a plane or over a street map."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from pctsp.plots.maps.dashes import cut_into_dashes, dash_name
from pctsp.plots.maps.labelling import label_sides
from pctsp.plots.maps.outlines import KM_PER_DEGREE, Viewport, outlines, scale_bar
from pctsp.plots.maps.places import Places
from pctsp.plots.maps.tiles import tile_server
from pctsp.plots.style import CLEAR, GREY, Trace, as_text, axis, figure
from pctsp.problem.arrays import Floats

_MOST_ARROWS = 50
_LONGEST_LABEL = 22
_LABEL_SIZE = 11
_ROOM = 0.03  # around the nodes, as a share of the map's size
_ROOM_IN_DEGREES = 0.065  # more, since these axes are fixed and do not make room for markers and labels
_LONE_PLACE = 1  # degrees that a map of a single place shows
_MARKER_SHARE = 0.06  # of the map's size, that a numbered marker covers on a phone
_STREET_PIXELS = 400  # roughly, across the nodes of a street map as it opens
_DECORATION = {"decoration": True}  # marks a trace that is no part of the chart's data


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
        self._has_keys = False

    def add_points(self, points: Floats) -> range:
        """Further points for edges to pass through. Returns their indices."""
        self.points = np.vstack([self.points, points])
        return range(len(self.points) - len(points), len(self.points))

    def edges(
        self,
        legs: Sequence[tuple[int, int]],
        colour: str,
        name: str = "",
        width: float = 2,
        dash: str | tuple[int, ...] = "solid",
    ) -> None:
        """Straight lines between pairs of points. Labels keep clear of them where they can.

        `dash` is one of Plotly's names, or the pixels that are drawn and left out in turn.
        """
        if not len(legs):
            return
        ends, line = self.points[np.array(legs)], {"color": colour, "width": width}
        self._edges = np.concatenate([self._edges, ends])
        if not self.street:
            line["dash"] = dash if isinstance(dash, str) else dash_name(dash)
        elif dash and not isinstance(dash, str):
            extent = (np.ptp(self.points, axis=0) * (1, self._stretch)).max() or 1
            lengths = np.hypot(*((ends[:, 1] - ends[:, 0]) * (1, self._stretch)).T)
            ends = cut_into_dashes(ends, lengths * _STREET_PIXELS / extent, dash)
        self._lines(ends, name, line)

    def key(self, name: str, colour: str, dash: tuple[int, ...], symbol: str) -> None:
        """An entry of the legend for a line together with its markers."""
        self._has_keys = True
        line, marker = {"color": colour, "width": 2.2}, {"color": colour, "size": 8}
        if not self.street:
            line["dash"], marker["symbol"] = dash_name(dash), symbol
        # A disc is the usual marker, and would only hide the dashes.
        mode = "lines" if symbol == "circle" else "lines+markers"
        self._add(np.full((1, 2), np.nan), name, mode=mode, line=line, marker=marker, hoverinfo="skip")

    def background_lines(self, ends: Floats, colour: str, name: str) -> None:
        """Thin lines between pairs of coordinates, which go under all else and which labels may cover."""
        if len(ends):
            self._lines(ends, name, {"color": colour, "width": 1.2})
            self._traces.insert(0, self._traces.pop())

    def _lines(self, ends: Floats, name: str, line: dict[str, Any]) -> None:
        path = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1).reshape(-1, 2)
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
        # Past the middle, so that the arrows of a road that is driven both ways stay apart.
        tips = 0.38 * ends[roomy, 0] + 0.62 * ends[roomy, 1]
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
        in_legend: bool = True,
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
        if not in_legend:
            details["showlegend"] = False
        self._add(self.points[nodes], name, mode="markers", marker=marker, **details)

    def layers_without_overlap(self, nodes: Sequence[int]) -> list[list[int]]:
        """The nodes in groups, within which no two markers overlap even on a small screen."""
        points = self.points * (1, self._stretch)
        reach = _MARKER_SHARE * np.ptp(points, axis=0).max()
        layers: list[list[int]] = []
        for node in nodes:
            free = (layer for layer in layers if np.hypot(*(points[layer] - points[node]).T).min() > reach)
            if (layer := next(free, None)) is None:
                layers.append([node])
            else:
                layer.append(node)
        return layers

    def labels(
        self, nodes: Sequence[int], texts: Sequence[str], inside: bool = False, sizes: Floats | float = 15
    ) -> None:
        """Writes `texts[node]` in white inside each node's marker, or beside it while there is room, in this order.

        `sizes` are those of the markers that the labels stand beside.
        """
        nodes = list(nodes)
        if not nodes or (self.street and not inside):  # a street map has names of its own
            return
        names = [_shortened(texts[node]) for node in nodes]
        look: dict[str, Any] = {"hoverinfo": "skip"} | ({} if self.street else {"cliponaxis": False})
        if inside:
            look |= {"mode": "text", "text": list(map(as_text, names))}
            self._add(self.points[nodes], "", textfont={"size": _LABEL_SIZE, "color": "white"}, **look)
            return
        proportion = (1, self._stretch)
        sides = label_sides(self.points[nodes] * proportion, names, self._edges * proportion)
        # A clear marker keeps the text off the node. The page places the labels again for its own size, from `meta`.
        size = sizes[nodes].tolist() if isinstance(sizes, np.ndarray) else sizes
        look |= {"mode": "markers+text", "marker": {"size": size, "color": CLEAR, "line": {"width": 0}}}
        look["text"] = [as_text(name) if side else "" for name, side in zip(names, sides, strict=True)]
        look["textposition"] = [side or "top center" for side in sides]
        look["meta"] = _DECORATION | {"names": names, "sides": sides}
        self._add(self.points[nodes], "", textfont={"size": _LABEL_SIZE}, **look)

    def figure(self, legend_aside: bool = False) -> go.Figure:
        legend = {"x": 0, "y": 1, "itemsizing": "constant", "bgcolor": CLEAR, "itemclick": False}
        legend["itemdoubleclick"] = False  # layers come and go, so what was hidden would not stay the same
        legend |= {"xanchor": "right"} if legend_aside else {"orientation": "h", "yanchor": "bottom"}
        if self._has_keys:  # at a constant size, a line is too thick for its dashes to show
            legend |= {"itemsizing": "trace", "itemwidth": 40}
        low, high = self.points.min(axis=0), self.points.max(axis=0)
        layout: dict[str, Any] = {"legend": legend, "showlegend": True, "dragmode": "pan"}
        layout["meta"] = {"axes": ["longitude", "latitude"] if self.geographic else ["x", "y"]}
        if self.street:
            return figure(self._traces, map=self._street_view(low, high), **layout)
        layout["xaxis"] = axis(visible=False)
        layout["yaxis"] = axis(visible=False, scaleanchor="x", scaleratio=self._stretch)
        if self.geographic:
            corners = self._add_outlines(layout, low, high)
        else:
            room = _ROOM * (max(high - low) or 1)
            corners = np.array([low - room, high + room])
        if self.caption:
            layout["annotations"] = [_note(self.caption, 12, x=0, xanchor="left", yanchor="top")]
            layout["margin"] = {"l": 8, "r": 8, "t": 8, "b": 24}
        # An invisible frame fixes the view, whatever is drawn, and still lets the axes fill the chart.
        frame = {"type": "scatter", "x": corners[:, 0].tolist(), "y": corners[:, 1].tolist(), "mode": "lines"}
        frame |= {"opacity": 0, "hoverinfo": "skip", "showlegend": False, "meta": _DECORATION}
        return figure([frame, *self._traces], **layout)

    def _street_view(self, low: Floats, high: Floats) -> dict[str, Any]:
        degrees = max(high[0] - low[0], 1.5 * self._stretch * (high[1] - low[1]), 0.005)
        centre = dict(zip(("lon", "lat"), ((low + high) / 2).tolist(), strict=True))
        return {"style": tile_server().style(), "center": centre, "zoom": max(0, math.log2(360 / degrees))}

    def _add_outlines(self, layout: dict[str, Any], low: Floats, high: Floats) -> Floats:
        """Puts coasts, borders and a scale bar into a layout, and returns the corners of the view."""
        size = float(max((high - low) / (self._stretch, 1))) or _LONE_PLACE
        room = _ROOM_IN_DEGREES * size * np.array([self._stretch, 1])
        corners = np.array([low - room, high + room])
        longitude, latitude = ((low + high) / 2).tolist()
        view = Viewport(longitude, latitude, size, self._stretch)
        # Or the axes would grow to take in all of the sea. Unlike a fixed range, this survives a zoom and its reset.
        for name, (first, last) in zip(("xaxis", "yaxis"), corners.T.tolist(), strict=True):
            layout[name]["autorangeoptions"] = {"minallowed": first, "maxallowed": last}
        layout["shapes"] = [*outlines(view), scale_bar(view, west=float(low[0]))]
        layout["meta"]["km_per_degree_east"] = KM_PER_DEGREE / self._stretch
        if outlines(view):
            layout["annotations"] = [_note("Natural Earth", 10, x=1, xanchor="right", yanchor="bottom")]
        return corners

    def _add(self, points: Floats, name: str, **look: Any) -> None:
        x, y = points.T.tolist()
        where = {"type": "scattermap", "lon": x, "lat": y} if self.street else {"type": "scatter", "x": x, "y": y}
        if "customdata" not in look:
            look.setdefault("meta", _DECORATION)
        self._traces.append(where | {"name": name, "showlegend": bool(name)} | look)


def _note(text: str, size: int, **place: Any) -> dict[str, Any]:
    """Small print along the lower edge of the map."""
    edge = {"xref": "paper", "yref": "paper", "y": 0}
    return {"text": text, "showarrow": False, "font": {"size": size, "color": GREY}} | edge | place


def _shortened(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"
