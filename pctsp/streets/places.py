"""An instance's nodes as the points that a routing engine takes."""

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.problem.metrics import METRICS, decimal_degrees
from pctsp.problem.network import Network
from pctsp.problem.streets import Point

_DECIMALS = 7  # of a degree, as OpenStreetMap has them; that is a centimetre


def points_of(instance: Network) -> list[Point]:
    assert instance.coordinates is not None
    return as_points(instance.coordinates, instance.metric)


def as_points(coordinates: Floats, metric: str) -> list[Point]:
    """Longitudes lie between -180 and 180."""
    latitudes, longitudes = (decimal_degrees(coordinates) if metric == "GEO" else coordinates).T
    longitudes = np.where(np.abs(longitudes) > 180, (longitudes + 180) % 360 - 180, longitudes)
    return list(zip(latitudes.round(_DECIMALS).tolist(), longitudes.round(_DECIMALS).tolist(), strict=True))


def metres_between(first: Point, second: Point) -> float:
    """In a straight line."""
    return 1000 * float(METRICS["great_circle"].between(np.array(first), np.array(second)))
