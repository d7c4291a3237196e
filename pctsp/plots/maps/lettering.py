"""The traces of a map's texts: numbers inside markers, names beside them, and the names of places.

Each is laid out for a map of a typical size, so that a figure can be read without our scripts. Its `meta` has all of
its texts, also those that found no room, and from that `plots/web/map_layout.js` lays them out for the true size.
"""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from pctsp.plots.maps.labelling import have_room, label_sides, pixels_per_unit
from pctsp.plots.style import CLEAR, GREY, Trace, as_text
from pctsp.problem.arrays import Floats
from pctsp.streets.basemap.features import Rank
from pctsp.streets.basemap.surroundings import Name

_LONGEST_LABEL = 22
_SIZE = 11
_HALF_NUMBER = (7, 6)  # pixels
_CLEAR_OF_STOPS = (90, 22)  # pixels from a place's name, which leaves room for the stops' own
_FEW_NODES = 70  # up to so many, all are named
_PLACE_SIZES = {Rank.CITY: 14, Rank.TOWN: 13, Rank.VILLAGE: 12, Rank.NEIGHBOURHOOD: 11, Rank.STREET: 10}


class Labels(NamedTuple):
    nodes: list[int]  # the most important first
    names: list[str]
    sizes: Floats  # of their markers
    numbers: dict[int, str]  # of the nodes whose number goes before their name
    most_wanted: int  # the labels after so many are written only where a map shows few nodes

    def texts(self, more_numbers: dict[int, str]) -> list[str]:
        numbers = self.numbers | more_numbers
        pairs = zip(self.nodes, self.names, strict=True)
        return [f"{numbers[node]}. {name}" if node in numbers else name for node, name in pairs]

    @property
    def written(self) -> int:
        return len(self.nodes) if len(self.nodes) <= _FEW_NODES else self.most_wanted


def shortened(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"


def inside(texts: Sequence[str]) -> Trace:
    font = {"size": _SIZE, "color": "white"}
    return {"mode": "text", "text": list(map(as_text, texts)), "textfont": font, "hoverinfo": "skip"}


def numbers(nodes: list[int], texts: list[str], points: Floats, extent: Floats) -> Trace:
    """A number is an empty text where a later marker, which is drawn over its own, would cover it."""
    shown = have_room(points[::-1], np.tile(_HALF_NUMBER, (len(nodes), 1)), extent)[::-1]
    look = inside([text if has_room else "" for text, has_room in zip(texts, shown, strict=True)])
    return look | {"cliponaxis": False, "meta": {"decoration": True, "nodes": nodes, "inside": texts}}


def beside(
    labels: Labels, points: Floats, edges: Floats, extent: Floats, hidden_numbers: dict[int, str]
) -> tuple[list[int], Trace]:
    """The nodes whose labels found room, and the look of their trace."""
    texts = labels.texts(hidden_numbers)
    sides = label_sides(points, texts, edges, labels.sizes, extent, most=labels.written)
    shown = [at for at, side in enumerate(sides) if side]
    meta = {"decoration": True, "nodes": labels.nodes, "names": labels.names, "most_wanted": labels.most_wanted}
    if labels.numbers:
        meta["numbers"] = [labels.numbers.get(node, "") for node in labels.nodes]
    return [labels.nodes[at] for at in shown], {
        "mode": "markers+text",
        "marker": {"size": labels.sizes[shown].round(1).tolist(), "color": CLEAR, "line": {"width": 0}},  # for the gap
        "text": [as_text(texts[at]) for at in shown],
        "textposition": [sides[at] for at in shown],
        "textfont": {"size": _SIZE},
        "cliponaxis": False,
        "hoverinfo": "skip",
        "meta": meta,
    }


def on_tiles(labels: Labels) -> tuple[list[int], Trace]:
    """A map of tiles leaves out overlapping texts by itself. Its tiles are light in any theme."""
    return (
        labels.nodes[: labels.written],
        {
            "mode": "markers+text",
            "marker": {"size": 75, "opacity": 0},  # Plotly makes the gap from this size, some 15 pixels
            "text": [as_text(text).replace(" ", "\N{NO-BREAK SPACE}") for text in labels.texts({})[: labels.written]],
            "textposition": "middle right",
            "textfont": {"size": _SIZE + 1, "color": "#1c2330"},
            "hoverinfo": "skip",
        },
    )


def place_names(names: Sequence[Name], stops: Floats, proportion: Floats, extent: Floats) -> tuple[Floats, Trace]:
    """The points of the names that found room, and the look of their trace. Only the page writes those of streets."""
    rows = [[shortened(name.text), name.longitude, name.latitude, _PLACE_SIZES[Rank(name.rank)]] for name in names]
    places = [name for name in names if name.rank < Rank.STREET]
    points = np.array([(name.longitude, name.latitude) for name in places]).reshape(-1, 2)
    pixels = np.abs(points[:, None] - stops) * proportion * pixels_per_unit(extent)
    are_clear = (pixels > _CLEAR_OF_STOPS).any(axis=2).all(axis=1)
    places, points = list(compress(places, are_clear)), points[are_clear]
    halves = np.array([(3.5 * len(name.text) + 15, 18) for name in places])
    shown = np.flatnonzero(have_room(points * proportion, halves, extent) if places else []).tolist()
    return points[shown], {
        "mode": "text",
        "text": [as_text(shortened(places[at].text)) for at in shown],
        "textfont": {"size": _SIZE, "color": GREY, "style": "italic"},
        "hoverinfo": "skip",
        "meta": {"decoration": True, "background": True, "places": rows},
    }
