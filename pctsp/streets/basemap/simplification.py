"""The algorithm of Douglas and Peucker, for many lines and all tolerances at once."""

import math

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.problem.metrics import EARTH_RADIUS_KM

METRES_PER_DEGREE = math.pi * EARTH_RADIUS_KM * 1000 / 180


def metres_per_degree(latitude: float) -> Floats:
    """Eastwards and northwards."""
    return METRES_PER_DEGREE * np.array([max(0.1, math.cos(math.radians(latitude))), 1])


def ranges(firsts: Ints, counts: Ints) -> Ints:
    """The whole numbers of several ranges, one range after the other."""
    return np.repeat(firsts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


def tolerances(points: Floats, starts: Ints, least: float) -> Floats:
    """For each point, the largest tolerance at which it is kept. That is 0 if it is below `least`.

    `points` are those of all lines, and `starts` says where each line begins and where the last ends. The ends of a
    line are always kept.
    """
    kept_at = np.zeros(len(points))
    x, y = np.ascontiguousarray(points.T)
    first, last = starts[:-1], starts[1:] - 1
    kept_at[first] = kept_at[last] = np.inf
    while (wide := last - first > 1).any():
        first, last = first[wide], last[wide]
        counts = last - first - 1
        inner, piece = ranges(first + 1, counts), np.repeat(np.arange(len(first)), counts)
        chord_x, chord_y = (x[last] - x[first])[piece], (y[last] - y[first])[piece]
        off_x, off_y = x[inner] - x[first][piece], y[inner] - y[first][piece]
        # To the chord and not to its line, or a way that turns back would lose its tip.
        along = np.clip((off_x * chord_x + off_y * chord_y) / np.maximum(chord_x**2 + chord_y**2, 1e-300), 0, 1)
        distances = np.hypot(off_x - along * chord_x, off_y - along * chord_y)
        most = np.maximum.reduceat(distances, np.cumsum(counts) - counts)
        ties = np.flatnonzero(distances == most[piece])
        farthest = inner[ties[np.searchsorted(piece[ties], np.arange(len(first)))]]
        bent = most >= least
        first, last, farthest = first[bent], last[bent], farthest[bent]
        kept_at[farthest] = np.minimum(most[bent], np.minimum(kept_at[first], kept_at[last]))
        first, last = np.concatenate([first, farthest]), np.concatenate([farthest, last])
    return kept_at
