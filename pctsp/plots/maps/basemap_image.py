"""An extract's streets and water as an SVG picture, to lie under a map.

Plotly parses every point of a trace or a shape again at each redraw, but only moves a picture. The colours are
translucent, so that one picture suits a light page and a dark one.
"""

import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pctsp.plots.maps.outlines import Shape
from pctsp.problem.arrays import Floats
from pctsp.streets.basemap.features import Kind
from pctsp.streets.basemap.surroundings import Lines, Surroundings

Image = dict[str, Any]

_WATER = "rgb(70,150,220)"
_WATER_OPACITY = 0.24
_FADE = 0.05  # of the picture's sides, over which the sea fades where the extract ends
_ESCAPES = str.maketrans({"%": "%25", "#": "%23", "<": "%3C", ">": "%3E"})


class _Stroke(NamedTuple):
    """A line is as wide as in truth, but between a least and a most number of pixels."""

    colour: str
    metres: float
    least: float
    most: float
    dash: str = "none"


_WATERWAYS = {
    Kind.COAST: _Stroke(_WATER, 10, 2, 3),
    Kind.RIVER: _Stroke(_WATER, 14, 1.8, 7),
    Kind.STREAM: _Stroke(_WATER, 4, 0.7, 3),
}
_WAYS = {
    Kind.BORDER: _Stroke("rgba(150,125,175,.55)", 4, 1, 1.6, "7 3 2 3"),
    Kind.RAILWAY: _Stroke("rgba(138,145,156,.45)", 2, 0.8, 1.6, "5 4"),
    Kind.PATH: _Stroke("rgba(138,145,156,.3)", 1.2, 0.2, 1.2),
    Kind.SERVICE_ROAD: _Stroke("rgba(138,145,156,.26)", 3, 0.35, 3),
    Kind.STREET: _Stroke("rgba(138,145,156,.34)", 6, 0.7, 7),
    Kind.SECONDARY_ROAD: _Stroke("rgba(138,145,156,.42)", 9, 1.3, 9),
    Kind.MAIN_ROAD: _Stroke("rgba(190,155,95,.5)", 12, 2, 11),
}


def streets_image(around: Surroundings, fades: bool) -> Image:
    """With `fades`, the sea fades out towards the edges. Nothing is known beyond them."""
    steps = around.metres / around.tolerance * (1, -1)  # of the picture's grid, for a degree
    corner = np.array([around.low[0], around.high[1]])
    width, height = np.abs((around.high - around.low) * steps).tolist()
    paths = {kind: _path(lines, corner, steps) for kind, lines in around.lines().items()}

    def stroked(kinds: dict[Kind, _Stroke]) -> str:
        metres_across = width * around.tolerance
        return "".join(_line(paths[kind], stroke, metres_across) for kind, stroke in kinds.items() if kind in paths)

    def filled(kind: Kind, look: str) -> str:
        return f"<path {look} d='{paths[kind]}'/>" if kind in paths else ""

    sea = filled(Kind.SEA, f"fill='{_WATER}' fill-rule='evenodd'")
    water = (_faded(sea, width, height) if sea and fades else sea) + filled(Kind.WATER, f"fill='{_WATER}'")
    content = filled(Kind.GREEN, "fill='rgba(90,165,100,.11)'")
    content += f"<g opacity='{_WATER_OPACITY}'>{water}{stroked(_WATERWAYS)}</g>{stroked(_WAYS)}"
    return _image(content, f"0 0 {width:.2f} {height:.2f}", around.low, around.high)


def outlines_image(shapes: Sequence[Shape], low: Floats, high: Floats, hole: Floats) -> Image:
    """Coarse coasts and borders between two corners, but not in the box `hole`, where an extract has exact ones."""
    (west, south), (east, north) = low.tolist(), high.tolist()
    boxes = ((west, south, east, north), hole.tolist())
    outside = "".join(f"M{x0},{y0}H{x1}V{y1}H{x0}Z" for x0, y0, x1, y1 in boxes)
    content = f"<clipPath id='c'><path clip-rule='evenodd' d='{outside}'/></clipPath>"
    content += "<g transform='scale(1,-1)' clip-path='url(#c)'>"
    for shape in shapes:
        if "fillcolor" in shape:
            content += (
                f"<path fill='{_WATER}' fill-opacity='{_WATER_OPACITY}' fill-rule='evenodd' d='{shape['path']}'/>"
            )
        else:
            content += _line(shape["path"], _WAYS[Kind.BORDER]._replace(metres=0), 1)
    return _image(f"{content}</g>", f"{west} {-north} {east - west} {north - south}", low, high)


def _path(lines: Lines, corner: Floats, steps: Floats) -> str:
    """Whole steps from each point to the next, which take the fewest characters."""
    points = np.rint((lines.points - corner) * steps).astype(int)
    marks = np.full(len(points), " ")
    marks[np.cumsum(lines.counts) - lines.counts] = "m"
    moves = np.diff(points, axis=0, prepend=0).tolist()
    return "".join(f"{mark}{x} {y}" for mark, (x, y) in zip(marks.tolist(), moves, strict=True)).replace(" -", "-")


def _line(path: str, stroke: _Stroke, metres_across: float) -> str:
    """Within a picture, `vw` is a hundredth of the picture's width, so the line grows as the map is zoomed."""
    width = f"clamp({stroke.least}px,{100 * stroke.metres / metres_across:.6f}vw,{stroke.most}px)"
    look = f"fill='none' stroke='{stroke.colour}' stroke-dasharray='{stroke.dash}' stroke-linejoin='round'"
    look += f" stroke-width='{stroke.least}' style='stroke-width:{width}' vector-effect='non-scaling-stroke'"
    return f"<path {look} d='{path}'/>"


def _faded(content: str, width: float, height: float) -> str:
    shares = ((0, 0), (_FADE, 1), (1 - _FADE, 1), (1, 0))
    stops = "".join(f"<stop offset='{at}' stop-color='white' stop-opacity='{opacity}'/>" for at, opacity in shares)
    for name, direction in (("x", ""), ("y", "x2='0' y2='1'")):
        gradient = f"<linearGradient id='g{name}' {direction}>{stops}</linearGradient>"
        mask = f"<mask id='{name}'><rect width='{width:.2f}' height='{height:.2f}' fill='url(#g{name})'/></mask>"
        content = f"{gradient}{mask}<g mask='url(#{name})'>{content}</g>"
    return content


def _image(content: str, view_box: str, low: Floats, high: Floats) -> Image:
    """Its name is a digest of its content, by which a page can tell that it has the picture already."""
    svg = f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='{view_box}' preserveAspectRatio='none'>{content}</svg>"
    source, (width, height) = f"data:image/svg+xml,{svg.translate(_ESCAPES)}", (high - low).tolist()
    place = {"xref": "x", "yref": "y", "x": float(low[0]), "y": float(high[1]), "sizex": width, "sizey": height}
    name = hashlib.sha256(source.encode()).hexdigest()[:16]
    return {"name": name, "source": source, "sizing": "stretch", "layer": "below"} | place
