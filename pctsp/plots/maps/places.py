"""Where to draw the nodes: at their coordinates, or in a schematic layout where there are none."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.problem.evaluation import AnyInstance

_LANDMARKS = 40
_FAITHFUL = 0.9  # the correlation of drawn distances with costs, above which a picture does not mislead
_LONGEST_RING = 48


class Places(NamedTuple):
    points: Floats
    caption: str = ""  # says that the layout is schematic


def places(instance: AnyInstance, tour: Sequence[int] | None = None) -> Places:
    """The same instance and tour always get the same layout; the tour matters only where costs fit no map."""
    if (points := instance.map_points) is not None:
        return Places(_in_one_piece(points) if instance.geographic else points)
    if (points := _from_costs(instance.costs)) is not None:
        return Places(points, "Schematic: no coordinates were given; distances only approximate the costs")
    order = "tour" if tour else "file"
    stops = list(dict.fromkeys(tour or np.roll(np.arange(instance.size), -instance.depot).tolist()))
    return Places(_along(stops, instance.size), f"Schematic: nodes are in {order} order; distances mean nothing")


def coordinates_at(instance: AnyInstance, x: float, y: float) -> list[float]:
    """The coordinates of a point on the instance's map, to about a thousandth of the map's width."""
    assert instance.coordinates is not None
    width = np.ptp(instance.coordinates, axis=0).max() or 1
    point = np.array([y, (x + 180) % 360 - 180] if instance.geographic else [x, y])
    if instance.metric == "GEO":  # degrees and minutes
        point = np.trunc(point) + 0.6 * (point - np.trunc(point))
    heights = instance.coordinates[:, 2:].mean(axis=0)
    return (np.round([*point, *heights], 3 - round(math.log10(width))) + 0.0).tolist()


def _in_one_piece(points: Floats) -> Floats:
    """Longitudes cut at their widest gap, so that places on both sides of the date line stay together."""
    eastward = np.column_stack([points[:, 0] % 360, points[:, 1]])
    return eastward if np.ptp(eastward[:, 0]) < np.ptp(points[:, 0]) - 60 else points


def _from_costs(costs: Floats) -> Floats | None:
    """Landmark multidimensional scaling, or None where no plane holds these costs."""
    marks = np.unique(np.linspace(0, len(costs) - 1, _LANDMARKS).astype(int))
    apart = (costs[marks] + costs[:, marks].T) / 2
    if len(costs) < 4 or not np.isfinite(apart).all():
        return None
    squares = apart**2
    centred = squares - squares[:, marks].mean(axis=1, keepdims=True)
    centred -= centred.mean(axis=0)
    values, vectors = np.linalg.eigh(-centred[:, marks] / 2)
    if values[-2] <= 0.02 * values[-1]:
        return None
    points = -centred.T @ (vectors[:, [-1, -2]] / np.sqrt(values[[-1, -2]])) / 2
    points *= np.where(points[0] > 0, -1, 1)  # an eigenvector's sign is arbitrary
    drawn, others = np.linalg.norm(points[marks, None] - points, axis=2), marks[:, None] != np.arange(len(costs))
    if np.ptp(apart[others]) == 0 or np.ptp(drawn[others]) == 0:
        return None
    return points if np.corrcoef(drawn[others], apart[others])[0, 1] > _FAITHFUL else None


def _along(stops: list[int], size: int) -> Floats:
    """The stops on a ring, or folded into rows where they are many, and the other nodes in rows beneath."""
    points, count = np.zeros((size, 2)), len(stops)
    if count <= _LONGEST_RING:
        turns = 2 * np.pi * np.arange(count) / count
        angles = np.pi - turns - 0.115 * np.sin(2 * turns)  # evens out the steps along the ellipse
        points[stops] = np.column_stack([0.8 + 0.8 * np.cos(angles), 0.5 + 0.5 * np.sin(angles)])
        across = max(14, math.ceil(2 * math.sqrt(size - count)))
    else:
        rows = 2 * round(math.sqrt(count / 1.6) / 2)
        for row, members in enumerate(np.array_split(stops[1:], rows)):
            points[members, 0] = np.linspace(0, 1.6, len(members))[:: -1 if row % 2 else 1]
            points[members, 1] = 1 - row / (rows - 1)
        points[stops[0]] = -0.15, 0.5
        across = max(math.ceil(count / rows), math.ceil(2 * math.sqrt(size - count)))
    others = np.setdiff1d(np.arange(size), stops)
    row_of, column_of = np.divmod(np.arange(len(others)), across)
    points[others] = np.column_stack([column_of, -row_of]) * 1.6 / (across - 1) - (0, 0.17)
    return points
