"""Chooses a side of each marker for its label, so that no label covers a node or a label, and few a line."""

from collections.abc import Sequence

import numpy as np

from pctsp.problem.arrays import Floats

_SIDES = {
    "top center": (0, 1),
    "bottom center": (0, -1),
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top right": (1, 1),
    "top left": (-1, 1),
    "bottom right": (1, -1),
    "bottom left": (-1, -1),
}
_MAP = (560, 360)  # pixels, of a typical map
_LETTER = (5.6, 12)  # the width and height of one, in pixels
_GAP = 8  # pixels from a node's centre to its label
_NODE_RADIUS = 5
_CLEARANCE = 3


def label_sides(points: Floats, texts: Sequence[str], edges: Floats) -> list[str | None]:
    """Plotly's `textposition` for each point, or None where there is no room. Earlier points choose first.

    `points` and `edges`, which are pairs of points, are in true proportion.
    """
    scale = 1 / (max(np.ptp(points, axis=0) / _MAP) or 1)
    shares = np.linspace(0, 1, 12)[:, None, None]
    lines = (shares * edges[:, 0] + (1 - shares) * edges[:, 1]).reshape(-1, 2)
    directions, names = np.array(list(_SIDES.values())), list(_SIDES)
    boxes = np.empty((0, 2, 2))  # the centre and half the size of each label placed
    sides: list[str | None] = []
    for point, text in zip(points * scale, texts, strict=True):
        half = np.multiply(_LETTER, (len(text), 1)) / 2
        centres = (point + directions * (half + _GAP))[:, None]
        clashes = (np.abs(centres - boxes[:, 0]) < half + boxes[:, 1] + _CLEARANCE).all(axis=2).any(axis=1)
        clashes |= (np.abs(centres - points * scale) < half + _NODE_RADIUS).all(axis=2).any(axis=1)
        covered = (np.abs(centres - lines * scale) < half + _CLEARANCE).all(axis=2).sum(axis=1)
        best = int(np.argmin(np.where(clashes, np.inf, covered)))
        if clashes[best]:
            sides.append(None)
        else:
            sides.append(names[best])
            boxes = np.concatenate([boxes, [[centres[best, 0], half]]])
    return sides
