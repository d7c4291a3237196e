"""A map under construction: edges, arrows and nodes, in true proportion on a plane or over a street map."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from pctsp.plots.maps import lettering, paths
from pctsp.plots.maps.background import background
from pctsp.plots.maps.dashes import cut_into_dashes, cut_path_into_dashes, dash_name
from pctsp.plots.maps.outlines import KM_PER_DEGREE, Viewport, scale_bar
from pctsp.plots.maps.places import Places
from pctsp.plots.maps.tiles import tile_server
from pctsp.plots.style import CLEAR, GREY, Trace, as_text, axis, figure
from pctsp.problem.arrays import Floats
from pctsp.problem.streets import CREDIT
from pctsp.streets.extract import Extract

_MOST_ARROWS = 50
_CREDIT_HEIGHT = 12  # pixels
_OUTLINED_SIZE = 15  # pixels, of the smallest marker with a white edge
_ROOM = 0.03  # around the nodes, as a share of the map's size
_ROOM_IN_DEGREES = 0.065  # more, since these axes are fixed and do not make room for markers and labels
_LONE_PLACE = 1  # degrees that a map of a single place shows
_LEAST_ON_STREETS = 0.003  # degrees that a map of streets shows
_STREET_PIXELS = 400  # roughly, across the nodes of a street map as it opens
_DECORATION = {"decoration": True}  # marks a trace that is no part of the chart's data


class Canvas:
    """Layers are drawn in the order of the calls. Each node carries its index as `customdata`, for selections."""

    def __init__(
        self, places: Places, geographic: bool = False, street: bool = False, framed: Floats | None = None
    ) -> None:
        """The map opens on the points `framed`, or by default on all."""
        self.points, self.caption = places
        self.geographic, self.street = geographic, street and geographic
        self._framed = framed
        latitude = (self._in_view[:, 1].min() + self._in_view[:, 1].max()) / 2
        # How much longer a degree of latitude is than one of longitude, here.
        self._stretch = 1 / max(0.1, math.cos(math.radians(latitude))) if geographic else 1.0
        self._traces: list[Trace] = []
        self._edges = np.empty((0, 2, 2))
        self._proportion = np.array([1, self._stretch])
        self._has_keys = False
        self._hidden_numbers: dict[int, str] = {}  # of markers that overlap
        self._paths: list[Floats] = []
        self._on_streets = False
        self._extract: Extract | None = None
        self._for_picking = False
        self.spreads = False  # whether the page moves markers that overlap apart

    @property
    def _in_view(self) -> Floats:
        return self.points if self._framed is None else self._framed

    @property
    def _extent(self) -> Floats:
        """The width and height of what the map opens on, in true proportion."""
        return np.ptp(self._in_view, axis=0) * self._proportion

    def show_streets(self, extract: Extract | None, for_picking: bool = False) -> None:
        """Credits OpenStreetMap, and draws the extract if there is one."""
        self._on_streets, self._extract, self._for_picking = True, extract, for_picking

    def has_entry(self, name: str) -> bool:
        return any(trace["name"] == name for trace in self._traces)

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
            extent = self._extent.max() or 1
            lengths = np.hypot(*((ends[:, 1] - ends[:, 0]) * (1, self._stretch)).T)
            ends = cut_into_dashes(ends, lengths * _STREET_PIXELS / extent, dash)
        self._lines(ends, name, line)

    def paths(
        self, ways: Sequence[Floats], colour: str, name: str, width: float, dash: str | tuple[int, ...], arrows: bool
    ) -> None:
        """Lines that bend, each as rows of coordinates. The other arguments are those of `edges`."""
        if not ways:
            return
        extent, line = max(float(self._extent.max()), _LEAST_ON_STREETS), {"color": colour, "width": width}
        ways = paths.simplified(ways, self._proportion, extent)
        self._paths += ways
        self._edges = np.concatenate([self._edges, *(np.stack([way[:-1], way[1:]], axis=1) for way in ways)])
        if self.street and dash and not isinstance(dash, str):
            pixels = (paths.distances_along(way, self._proportion) * _STREET_PIXELS / extent for way in ways)
            dashes = [cut_path_into_dashes(way, along, dash) for way, along in zip(ways, pixels, strict=True)]
            self._lines(np.concatenate(dashes), name, line)
        else:
            line |= {} if self.street else {"dash": dash if isinstance(dash, str) else dash_name(dash)}
            self._add(paths.with_gaps(ways), name, mode="lines", line=line, hoverinfo="skip")
        if arrows:
            tips, directions = paths.arrows_along(ways, self._proportion, extent)
            every = max(1, math.ceil(len(tips) / _MOST_ARROWS))
            self._arrowheads(tips[::every], directions[::every], colour, 11)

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
        self._arrowheads(tips, steps[roomy], colour, 10 if len(legs) < 150 else 8)

    def _arrowheads(self, tips: Floats, directions: Floats, colour: str, size: int) -> None:
        if self.street:  # its markers cannot turn, so each arrow is a bent line
            lengths = np.maximum(np.hypot(*directions.T), 1e-12)
            back = -directions / lengths[:, None] * 0.02 * np.ptp(self.points, axis=0).max()
            wings = [
                tips + (back + side * back[:, ::-1]) / (1, self._stretch)
                for side in np.array([(-0.6, 0.6), (0.6, -0.6)])
            ]
            path = np.stack([wings[0], tips, wings[1], tips * np.nan], axis=1).reshape(-1, 2)
            self._add(path, "", mode="lines", line={"color": colour, "width": 2}, hoverinfo="skip")
        else:
            marker = {"color": colour, "size": size, "symbol": "triangle-up"}
            marker["angle"] = np.degrees(np.arctan2(*directions.T)).round(1).tolist()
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
        size = sizes[nodes].round(1).tolist() if isinstance(sizes, np.ndarray) else sizes
        marker = {"color": colour, "opacity": 1, "size": size}
        if not self.street:  # which has only discs
            marker |= {"symbol": symbol, "line": {"width": 1.5 if symbol.endswith("open") else 0}}
            if self.spreads and hover is not None and not symbol.endswith("open") and np.min(size) >= _OUTLINED_SIZE:
                marker["line"] = {"width": 1, "color": "white"}  # sets it off from a line of its colour
        details: dict[str, Any] = {"hoverinfo": "skip", "meta": _DECORATION | {"nodes": nodes}}
        if hover is not None:
            details = {"hoverinfo": "text", "hovertext": [hover[node] for node in nodes], "customdata": nodes}
        if not in_legend:
            details["showlegend"] = False
        self._add(self.points[nodes], name, mode="markers", marker=marker, **details)

    def numbers(self, nodes: Sequence[int], texts: Sequence[str] | dict[int, str]) -> None:
        """Writes `texts[node]` in white inside each node's marker. Of two that would overlap, the last is written."""
        if not (nodes := list(nodes)):
            return
        numbers = [texts[node] for node in nodes]
        if self.street:  # which leaves out overlapping texts by itself
            self._add(self.points[nodes], "", **lettering.inside(numbers))
            return
        look = lettering.numbers(nodes, numbers, self.points[nodes] * self._proportion, self._extent)
        self._hidden_numbers |= {
            node: texts[node] for node, shown in zip(nodes, look["text"], strict=True) if not shown
        }
        self._add(self.points[nodes], "", **look)

    def labels(
        self,
        nodes: Sequence[int],
        texts: Sequence[str],
        inside: bool = False,
        sizes: Floats | float = 15,
        numbers: dict[int, str] | None = None,
        most_wanted: int | None = None,
    ) -> None:
        """Writes `texts[node]` in white inside each node's marker, or beside it while there is room, in this order.

        `sizes` are those of the markers that the labels stand beside, and `numbers` go before the texts. The labels
        after the first `most_wanted` are written only where the map shows few nodes.
        """
        if not (nodes := list(nodes)):
            return
        names = [lettering.shortened(texts[node]) for node in nodes]
        if inside:
            self._add(
                self.points[nodes], "", **lettering.inside(names), **({} if self.street else {"cliponaxis": False})
            )
            return
        size = sizes[nodes] if isinstance(sizes, np.ndarray) else np.full(len(nodes), float(sizes))
        labels = lettering.Labels(nodes, names, size, numbers or {}, len(nodes) if most_wanted is None else most_wanted)
        if self.street:
            shown, look = lettering.on_tiles(labels)
        else:
            points, edges = self.points[nodes] * self._proportion, self._edges * self._proportion
            shown, look = lettering.beside(labels, points, edges, self._extent, self._hidden_numbers)
        self._add(self.points[shown], "", **look)
        if self.street:  # where texts collide, the upper stays, and that should be the number
            self._traces.sort(key=lambda trace: trace["mode"] == "text")

    def figure(self, legend_aside: bool = False) -> go.Figure:
        legend = {"x": 0, "y": 1, "itemsizing": "constant", "bgcolor": CLEAR, "itemclick": False}
        legend["itemdoubleclick"] = False  # layers come and go, so what was hidden would not stay the same
        legend |= {"xanchor": "right"} if legend_aside else {"orientation": "h", "yanchor": "bottom"}
        if self._has_keys:  # at a constant size, a line is too thick for its dashes to show
            legend |= {"itemsizing": "trace", "itemwidth": 40}
        low, high = self._in_view.min(axis=0), self._in_view.max(axis=0)
        layout: dict[str, Any] = {"legend": legend, "showlegend": True, "dragmode": "pan"}
        layout["meta"] = {"axes": ["longitude", "latitude"] if self.geographic else ["x", "y"], "spreads": self.spreads}
        if self.street:
            if self._on_streets and "OpenStreetMap" not in tile_server().attribution:
                layout["annotations"] = [_note(CREDIT, 10, x=0, xanchor="left", yanchor="bottom")]
            return figure(self._traces, map=self._street_view(low, high), **layout)
        layout["xaxis"] = axis(visible=False)
        layout["yaxis"] = axis(visible=False, scaleanchor="x", scaleratio=self._stretch)
        if self.geographic:
            corners = self._add_background(layout, low, high)
        else:
            room = _ROOM * (max(high - low) or 1)
            corners = np.array([low - room, high + room])
        below = _CREDIT_HEIGHT if self._on_streets else 0
        if self.caption:
            caption = _note(self.caption, 12, x=0, xanchor="left", yanchor="top", yshift=-below)
            layout.setdefault("annotations", []).append(caption)
        layout["margin"] = {"l": 8, "r": 8, "t": 8, "b": below + (24 if self.caption else 8)}
        # An invisible frame fixes the view, whatever is drawn, and still lets the axes fill the chart.
        frame = {"type": "scatter", "x": corners[:, 0].tolist(), "y": corners[:, 1].tolist(), "mode": "lines"}
        frame |= {"opacity": 0, "hoverinfo": "skip", "showlegend": False, "meta": _DECORATION}
        return figure([frame, *self._traces], **layout)

    def _street_view(self, low: Floats, high: Floats) -> dict[str, Any]:
        degrees = max(high[0] - low[0], 1.5 * self._stretch * (high[1] - low[1]), 0.005)
        centre = dict(zip(("lon", "lat"), ((low + high) / 2).tolist(), strict=True))
        return {"style": tile_server().style(), "center": centre, "zoom": max(0, math.log2(360 / degrees))}

    def _add_background(self, layout: dict[str, Any], low: Floats, high: Floats) -> Floats:
        """Adds streets or outlines, their credit and a scale bar, and returns the corners of the view."""
        size = float(max((high - low) / (self._stretch, 1)))
        size = max(size, _LEAST_ON_STREETS) if self._on_streets else size or _LONE_PLACE
        longitude, latitude = ((low + high) / 2).tolist()
        view = Viewport(longitude, latitude, size, self._stretch)
        room = _ROOM_IN_DEGREES * size * np.array([self._stretch, 1])
        corners = np.array([low - room, high + room])
        if self._on_streets:  # the view grows for a way that leaves it, but the background stays the same
            least = (longitude, latitude) + np.outer((-0.5, 0.5), (self._stretch, 1)) * _LEAST_ON_STREETS
            shown = np.vstack([low, high, least, *self._paths])
            corners = np.array(
                [np.minimum(corners[0], shown.min(0) - room / 3), np.maximum(corners[1], shown.max(0) + room / 3)]
            )
        # Or the axes would grow to take in all of the sea. Unlike a fixed range, this survives a zoom and its reset.
        for name, (first, last) in zip(("xaxis", "yaxis"), corners.T.tolist(), strict=True):
            layout[name]["autorangeoptions"] = {"minallowed": first, "maxallowed": last}
        ground = background(view, self._in_view, self._extract, self._for_picking)
        layout["shapes"] = [*ground.shapes, scale_bar(view, west=float(low[0]))]
        if ground.images:
            layout["images"] = list(ground.images)
        if ground.names:
            points, look = lettering.place_names(
                ground.names, self.points, self._proportion, np.ptp(corners, axis=0) * self._proportion
            )
            self._add(points, "", **look)
            self._traces.insert(0, self._traces.pop())
        layout["meta"]["km_per_degree_east"] = KM_PER_DEGREE / self._stretch
        if credits := [CREDIT] * self._on_streets + ["Natural Earth"] * ground.has_outlines:
            edge = (
                "top" if self._on_streets else "bottom"
            )  # OpenStreetMap's is beneath the map, where nothing covers it
            layout["annotations"] = [_note(" · ".join(credits), 10, x=1, xanchor="right", yanchor=edge)]
        self.caption = self.caption or as_text(ground.caption)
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
