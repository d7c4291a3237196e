"""Costs from coordinates: our unrounded metrics, and TSPLIB's under the names of its specification."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats

EARTH_RADIUS_KM = 6371.0088
_KM_A_MILE = 1.609344
_ROWS_AT_ONCE = 64


class Metric(NamedTuple):
    between: Callable[[Floats, Floats], Floats]  # broadcasts over points, whose first axis is the coordinate
    dimensions: tuple[int, ...] = (2,)
    geographic: bool = False  # coordinates are (latitude, longitude)
    rounded: bool = True  # so a detour through another node may be shorter than the direct leg
    unit: str = ""  # of the distances, where the metric decides it


def _squared(a: Floats, b: Floats) -> Floats:
    return ((a - b) ** 2).sum(axis=0)


def _euclidean(a: Floats, b: Floats) -> Floats:
    return np.sqrt(_squared(a, b))


def _rounded_euclidean(a: Floats, b: Floats) -> Floats:
    return np.floor(_euclidean(a, b) + 0.5)


def _manhattan(a: Floats, b: Floats) -> Floats:
    return np.floor(np.abs(a - b).sum(axis=0) + 0.5)


def _maximum(a: Floats, b: Floats) -> Floats:
    return np.floor(np.abs(a - b).max(axis=0) + 0.5)


def _great_circle(a: Floats, b: Floats) -> Floats:
    a, b = np.radians(a), np.radians(b)
    half = np.sin(np.abs(a - b) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(1, half[0] + np.cos(a[0]) * np.cos(b[0]) * half[1])))


def _great_circle_miles(a: Floats, b: Floats) -> Floats:
    return _great_circle(a, b) / _KM_A_MILE


def decimal_degrees(degrees_and_minutes: Floats) -> Floats:
    """TSPLIB's DDD.MM as degrees. The published optima truncate the degrees, whatever the specification prints."""
    degrees = np.trunc(degrees_and_minutes)
    return degrees + 5 * (degrees_and_minutes - degrees) / 3


def _tsplib_geo(a: Floats, b: Floats) -> Floats:
    # The short value of pi and the radius are part of the definition.
    a, b = 3.141592 * decimal_degrees(a) / 180, 3.141592 * decimal_degrees(b) / 180
    q1, q2, q3 = np.cos(a[1] - b[1]), np.cos(a[0] - b[0]), np.cos(a[0] + b[0])
    return np.floor(6378.388 * np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1)) + 1)


METRICS = {
    "euclidean": Metric(_euclidean, (2, 3), rounded=False),
    "great_circle": Metric(_great_circle, geographic=True, rounded=False, unit="km"),
    "great_circle_miles": Metric(_great_circle_miles, geographic=True, rounded=False, unit="mi"),
    "EUC_2D": Metric(_rounded_euclidean),
    "EUC_3D": Metric(_rounded_euclidean, (3,)),
    "CEIL_2D": Metric(lambda a, b: np.ceil(_euclidean(a, b))),
    "MAN_2D": Metric(_manhattan),
    "MAN_3D": Metric(_manhattan, (3,)),
    "MAX_2D": Metric(_maximum),
    "MAX_3D": Metric(_maximum, (3,)),
    "ATT": Metric(lambda a, b: np.ceil(np.sqrt(_squared(a, b) / 10))),
    "GEO": Metric(_tsplib_geo, geographic=True, unit="km"),
}
GREAT_CIRCLES = {"km": "great_circle", "mi": "great_circle_miles"}  # the metric for each unit of distance


def cost_matrix(coordinates: Floats, metric: str, cost_per_unit: float) -> Floats:
    """All costs, computed a few rows at a time so that the matrix is the only large array."""
    points = np.ascontiguousarray(coordinates.T)
    costs = np.empty((len(coordinates), len(coordinates)))
    for first in range(0, len(costs), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        costs[rows] = METRICS[metric].between(points[:, rows, None], points[:, None, :]) * cost_per_unit
    np.fill_diagonal(costs, 0)
    return costs
