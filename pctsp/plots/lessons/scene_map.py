"""A lesson's scene on a map, drawn large enough for a projector."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import plotly.graph_objects as go

from pctsp.analysis.change import legs_of
from pctsp.lessons.narration import WHOLE, is_fraction, share, visits
from pctsp.lessons.slides import Edge, Lesson, Look, Mark, Region, Scene, Support
from pctsp.lessons.topics.own_tour import offers
from pctsp.plots.maps.canvas import Canvas
from pctsp.plots.maps.places import places
from pctsp.plots.style import BLUE, CLEAR, GREEN, GREY, ORANGE, RED, VIOLET, as_text
from pctsp.problem.arrays import Floats
from pctsp.problem.wording import amount

LARGE = {"size": 16}
AMBER = "#f2b705"
_SLATE, _PALE = "#6b7380", "#7fa6d9"
_FULL = 6  # pixels across an edge with x = 1
_ROOMY = 30  # nodes, up to which everything is written out
_MOST_VALUES = 24
_MOST_KEYS = 6  # a second row of the legend would move the map
# Colour, width and dash. The wide ones are bands under the tour.
_LOOKS: dict[Look, tuple[str, float, str]] = {
    "behind": ("rgba(138, 145, 156, 0.4)", 18, "solid"),
    "held": ("rgba(232, 118, 12, 0.6)", 15, "solid"),
    "chosen": ("rgba(242, 183, 5, 0.85)", 20, "solid"),
    "barred": (ORANGE, 2, "dot"),
    "removed": (RED, 4, "dash"),
    "added": (GREEN, _FULL + 1, "solid"),
    "alert": (RED, _FULL, "solid"),
}
_ON_TOP = ("added", "alert")


def lesson_map(lesson: Lesson, scene: Scene, *, hint: bool = True) -> go.Figure:
    """Without `hint`, a schematic layout does not follow the best tour, which would give it away."""
    board = _Board(lesson, hint)
    for at, region in enumerate(scene.regions):
        board.region(region, scene.support, first=at == 0, named=at < 2)
    weights = {(a, b): x for a, b, x in scene.support}
    for mark in scene.marks:
        if mark.look not in _ON_TOP:
            board.mark(mark, weights)
    board.edges(legs_of(scene.tour), BLUE, as_text(scene.tour_name), _FULL - 1)
    recoloured = {edge for mark in scene.marks if mark.look in _ON_TOP for edge in mark.edges}
    board.weighted([edge for edge in scene.support if edge[:2] not in recoloured], BLUE)
    for mark in scene.marks:
        if mark.look in _ON_TOP:
            board.mark(mark, weights)
    if board.directed:
        board.pointers([*legs_of(scene.tour), *weights])
    board.stops(scene)
    return board.finish(scene)


class _Board(Canvas):
    def __init__(self, lesson: Lesson, hint: bool) -> None:
        self.instance = instance = lesson.instance
        super().__init__(places(instance, lesson.tour if hint else None), instance.geographic)
        self.roomy = instance.size <= _ROOMY
        self.directed = instance.problem == "TSPPP" or not instance.symmetric
        self.noted = any(slide.scene.notes for slide in lesson.slides)
        self.lettered = max(map(len, instance.labels)) <= 2
        self.disc = (30 if self.roomy else 22) if self.lettered else 15

    def region(self, region: Region, support: Support, first: bool, named: bool) -> None:
        """Shades the nodes and the edges between them: a hull would take in other nodes too."""
        colour, width = (AMBER, self.disc + 30) if first else (VIOLET, self.disc + 12)
        inner = [(a, b) for a, b, _ in support if a in region.nodes and b in region.nodes]
        inner += [(region.nodes[0], region.nodes[1])] if len(region.nodes) == 2 else []
        ends = self.points[np.array([*inner, *((node, node) for node in region.nodes)])]
        path = np.concatenate([ends, ends[:, :1] * np.nan], axis=1).reshape(-1, 2)
        look = {
            "line": {"color": colour, "width": width},
            "marker": {"color": colour, "size": width, "line": {"width": 0}},
        }
        self._add(path, "", mode="lines+markers", opacity=0.42, hoverinfo="skip", cliponaxis=False, **look)
        if named:
            self._add(path[-1:], region.name, mode="markers", opacity=0.6, marker={"color": colour, "symbol": "square"})

    def mark(self, mark: Mark, weights: dict[Edge, float]) -> None:
        colour, width, dash = _LOOKS[mark.look]
        if weights and mark.look in _ON_TOP:
            self.weighted([(*edge, weights.get(edge, 1)) for edge in mark.edges], colour, mark.name)
        else:
            self.edges(mark.edges, colour, as_text(mark.name), width, dash)

    def weighted(self, support: Support, colour: str, name: str = "") -> None:
        """Each edge as thick as its value, and dashed where that is a fraction."""
        named = set()
        for x, group in groupby(sorted(support, key=lambda edge: -edge[2]), lambda edge: round(edge[2], 5)):
            label = name or (as_text("0 < x < 1") if is_fraction(x) else "x = 1")
            legs, dash = [edge[:2] for edge in group], "9px,5px" if is_fraction(x) else "solid"
            self.edges(legs, colour, "" if label in named else label, 1 + (_FULL - 1) * x, dash)
            named.add(label)

    def pointers(self, legs: Sequence[Edge]) -> None:
        self.arrows(legs, BLUE)
        if legs:
            self._traces[-1]["marker"] |= {"size": 19 if self.roomy else 13, "line": {"width": 0}}

    def stops(self, scene: Scene) -> None:
        instance, stakes = self.instance, offers(self.instance)
        y = visits(scene.support, instance.size)
        y[list(scene.tour)] = 1
        hover = [f"<b>{as_text(label)}</b> {stakes.get(node, '')}" for node, label in enumerate(instance.labels)]
        hover = [text.replace("\n", ", ") for text in hover]
        if scene.focus:
            ring = {"color": CLEAR, "size": self.disc + 14, "line": {"color": RED, "width": 4}}
            self._add(
                self.points[list(scene.focus)], "", mode="markers", marker=ring, hoverinfo="skip", cliponaxis=False
            )
        self.nodes([instance.depot], "Depot", ORANGE, "square", self.disc, hover)
        others = np.arange(instance.size) != instance.depot
        for members, name, colour in (
            (y < WHOLE, "Left out", _SLATE),
            ((y >= WHOLE) & (y <= 1 - WHOLE), as_text("0 < y < 1"), _PALE),
            (y > 1 - WHOLE, "", BLUE),
        ):
            self.nodes(np.flatnonzero(members & others).tolist(), name, colour, sizes=self.disc, hover=hover)
        order = sorted(range(instance.size), key=lambda node: (node not in scene.focus, node != instance.depot))
        self.labels(order, instance.labels, inside=self.lettered)
        self._traces[-1]["textfont"] |= {"size": (17 if self.roomy else 13) if self.lettered else 13}
        self._traces[-1]["textfont"] |= {"weight": 700} if self.lettered else {}

    def finish(self, scene: Scene) -> go.Figure:
        drawn = self.figure().to_dict()
        layout, frame = drawn["layout"], drawn["data"][0]
        room = np.ptp(self.points, axis=0).max() * 0.025
        frame["x"], frame["y"] = ([low - room, high + room] for low, high in (frame["x"], frame["y"]))
        frame["y"][0] -= 2 * room * self.noted
        layout["annotations"] = [*layout.get("annotations", ()), *self._tags(scene)]
        for trace in [trace for trace in drawn["data"] if trace.get("showlegend")][_MOST_KEYS:]:
            trace["showlegend"] = False
        layout["legend"] |= {"font": LARGE}
        layout["margin"] |= {"t": 44}
        for name, ends in (("xaxis", frame["x"]), ("yaxis", frame["y"])):  # a marker's size must not move the map
            layout[name] |= {"range": ends, "visible": False}
        return go.Figure(drawn, _validate=False)

    def _tags(self, scene: Scene) -> list[dict[str, object]]:
        """The numbers on edges, and over them the notes under nodes, as far as there is room."""

        def on(a: int, b: int) -> Floats:  # an arrow takes the middle of its edge
            return self.points[a] + (0.3 if self.directed else 0.5) * (self.points[b] - self.points[a])

        split = [edge for edge in scene.support if is_fraction(edge[2])]
        if not self.roomy or len(split) > _MOST_VALUES:
            marked = {edge for mark in scene.marks if mark.look != "behind" for edge in mark.edges}
            split = [edge for edge in split if edge[:2] in marked]
        tags = [self._tag(on(a, b), share(x)) for a, b, x in split]
        if self.roomy and scene.priced:
            blue = {"bgcolor": BLUE, "bordercolor": BLUE, "font": {"size": 15, "color": "white"}}
            tags += [self._tag(on(*leg), amount(self.instance.costs[leg])) | blue for leg in legs_of(scene.tour)]
        if self.roomy or len(scene.notes) <= _ROOMY // 2:
            under = {"yanchor": "top", "yshift": -self.disc / 2}
            tags += [self._tag(self.points[node], text) | under for node, text in scene.notes.items()]
        return tags

    def _tag(self, point: Floats, text: str) -> dict[str, object]:
        """Dark on light in either theme, so that it can be read on top of any line."""
        look = {"font": {"size": 15, "color": "#1c2330"}, "bgcolor": "rgba(244, 246, 249, 0.92)", "bordercolor": GREY}
        return look | {
            "x": float(point[0]),
            "y": float(point[1]),
            "text": text.replace("\n", "<br>"),
            "showarrow": False,
        }
