"""A map on which the place of an address is picked, before there is an instance."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import plotly.graph_objects as go

from pctsp.plots.maps.background import why_not_ready
from pctsp.plots.maps.canvas import Canvas
from pctsp.plots.maps.places import Places
from pctsp.plots.style import BLUE, GREY, ORANGE, as_text
from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.problem.streets import Point
from pctsp.streets.basemap import basemap
from pctsp.streets.extract import Extract

_AROUND = 0.003  # degrees that are shown around a candidate
_GRID = 9  # points along each side
_WORLD = ((-150.0, -50.0), (150.0, 65.0))


def picking_map(
    extract: Extract | None,
    *,
    places: Sequence[tuple[str, Point]] = (),
    candidates: Sequence[tuple[str, Point]] = (),
    chosen: Point | None = None,
) -> go.Figure:
    """The streets with their names, the `places` as dots, the numbered `candidates`, and a star at `chosen`.

    A candidate's `customdata` is its index, and that of any other marker is negative. The map opens on the candidates
    and the chosen point, or else on the places, or else on the whole extract.
    """
    marked = [*candidates, *([] if chosen is None else [("Chosen", chosen)])]
    texts = [text for text, _ in [*marked, *places]]
    points = np.array([point[::-1] for _, point in [*marked, *places]], dtype=float).reshape(-1, 2)
    shown = points[: len(marked)] if marked else points
    framed = np.vstack([shown - _AROUND, shown, shown + _AROUND]) if len(shown) else _whole(extract)
    canvas = Canvas(Places(points if len(points) else framed), geographic=True, framed=framed)
    canvas.show_streets(extract, for_picking=True)
    hover, numbered, others = list(map(as_text, texts)), range(len(candidates)), range(len(marked), len(texts))
    # Counting from the end gives the same points and texts, under negative numbers.
    canvas.nodes([at - len(texts) for at in others], "Other places", GREY, "circle", 8, hover)
    canvas.nodes(numbered, "Possible matches", BLUE, "circle", 20, hover)
    star = [] if chosen is None else [len(candidates) - len(texts)]
    canvas.nodes(star, "Chosen", ORANGE, "star", 20, hover)
    canvas.numbers(numbered, [str(at + 1) for at in numbered])
    sizes = np.where(np.arange(len(canvas.points)) < len(marked), 22.0, 10.0)
    canvas.labels([*numbered, *(at - len(texts) for at in others)], texts, sizes=sizes, most_wanted=len(candidates))
    return canvas.figure()


def point_at(longitude: float, latitude: float) -> Point:
    """The place of a click on the map."""
    return round(min(90.0, max(-90.0, latitude)), 6), round((longitude + 180) % 360 - 180, 6)


def _whole(extract: Extract | None) -> Floats:
    """Points all over the extract, so that all of it gets the same detail."""
    if extract is not None and not why_not_ready(extract):
        with suppress(InputError):  # the map says what is wrong
            box = basemap(extract).box
            longitudes, latitudes = np.linspace(box[:2], box[2:], _GRID).T
            return np.stack(np.meshgrid(longitudes, latitudes), axis=2).reshape(-1, 2)
    return np.array(_WORLD)
