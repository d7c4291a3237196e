"""Dashed lines. A street map draws only solid ones, so there each dash is a line of its own."""

import math
from collections.abc import Sequence

import numpy as np

from pctsp.plots.maps.paths import points_at
from pctsp.problem.arrays import Floats


def dash_name(pattern: Sequence[int]) -> str:
    """A pattern of pixels, drawn and left out in turn, as Plotly's `dash`."""
    return ",".join(f"{pixels}px" for pixels in pattern) or "solid"


def cut_into_dashes(ends: Floats, lengths: Floats, pattern: Sequence[int]) -> Floats:
    """The two ends of each dash, from the two ends of each line and its length in pixels."""
    period, marks = sum(pattern), np.cumsum([0, *pattern[:-1]]).reshape(-1, 2)
    dashes = [np.empty((0, 2, 2))]
    for (start, end), length in zip(ends, lengths, strict=True):
        spans = (period * np.arange(math.ceil(length / period))[:, None, None] + marks).reshape(-1, 2)
        shares = np.minimum(spans[spans[:, 0] < length], length) / (length or 1)
        dashes.append(start + shares[:, :, None] * (end - start))
    return np.concatenate(dashes)


def cut_path_into_dashes(path: Floats, pixels: Floats, pattern: Sequence[int]) -> Floats:
    """The two ends of each dash along a path, whose points lie `pixels` from its beginning."""
    along = cut_into_dashes(np.array([[[0, 0], [pixels[-1], 0]]]), pixels[-1:], pattern)[:, :, 0]
    return points_at(path, pixels, along.ravel()).reshape(-1, 2, 2)
