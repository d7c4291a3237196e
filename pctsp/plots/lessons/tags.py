"""Small boxes of text on a lesson's map, each put where it covers the least."""

from collections.abc import Mapping, Sequence

import numpy as np

from pctsp.lessons.slides import Edge
from pctsp.plots.maps.labelling import LabelPlacer
from pctsp.plots.style import GREY, as_text
from pctsp.problem.arrays import Floats

_MAP = (500, 300)  # pixels, of about the smallest map that a lesson gets
_LETTER = (7.5, 19)  # the width and the height that one takes, in pixels
_PADDING = 3
_ALONG = (0.5, 0.4, 0.6, 0.3, 0.7)  # places on an edge, the best first
_BESIDE_AN_ARROW = (0.3, 0.75, 0.2)  # which takes the middle
_NODE_WEIGHT = 5  # how much worse it is to cover a node than another tag
# Dark on light, or white on blue, so that a tag can be read on top of any line in either theme.
_PLAIN = {"font": {"size": 15, "color": "#1c2330"}, "bgcolor": "rgba(244, 246, 249, 0.92)", "bordercolor": GREY}
_FILLED = {"font": {"size": 15, "color": "white"}, "bgcolor": "#1f6bcf", "bordercolor": "#1f6bcf"}


class Tags:
    """Earlier tags choose first. `disc` is the width of a node in pixels."""

    def __init__(self, points: Floats, disc: float) -> None:
        self.annotations: list[dict[str, object]] = []
        self._points = points
        self._radius = disc / 2
        self._placer = LabelPlacer(points, _MAP)
        self._placer.avoid(points * self._placer.scale, (self._radius, self._radius), _NODE_WEIGHT)

    def at_node(self, node: int, text: str) -> None:
        half = _half_size(text)
        sides = np.array([(0, -1), (0, 1), (1, 0), (-1, 0)]) * (half + self._radius)
        self._put(text, [(self._points[node], shift) for shift in sides], _PLAIN)

    def on_edge(self, edge: Edge, text: str, has_arrow: bool, filled: bool = False) -> None:
        """On the edge, or beside its middle where it is too short."""
        start, end = self._points[list(edge)]
        spots = [(start + share * (end - start), np.zeros(2)) for share in (_BESIDE_AN_ARROW if has_arrow else _ALONG)]
        across = (end - start)[::-1] * (-1, 1) / (np.linalg.norm(end - start) or 1)
        spots += [((start + end) / 2, far * across * _half_size(text)) for far in (1.2, -1.2, 1.9, -1.9)]
        self._put(text, spots, _FILLED if filled else _PLAIN)

    def _put(self, text: str, spots: Sequence[tuple[Floats, Floats]], look: Mapping[str, object]) -> None:
        """Each spot is a point of the map, and a shift from it in pixels."""
        centres = np.array([point * self._placer.scale + shift for point, shift in spots])
        best = self._placer.place(centres, _half_size(text), weight=1)
        assert best is not None  # since no weight is infinite
        (x, y), (right, up) = (values.tolist() for values in spots[best])
        place = {"x": x, "y": y, "xshift": right, "yshift": up, "xanchor": "center", "yanchor": "middle"}
        self.annotations.append({**look, **place, "text": as_text(text).replace("\n", "<br>"), "showarrow": False})


def _half_size(text: str) -> Floats:
    lines = text.split("\n")
    return np.multiply(_LETTER, (max(map(len, lines)), len(lines))) / 2 + _PADDING
