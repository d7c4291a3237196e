"""The sea within an extract's box. OpenStreetMap has only coastlines, which an extract cuts off."""

import numpy as np

from pctsp.problem.arrays import Floats

_MOST_STREETS_AT_SEA = 0.15  # as a share; bridges and piers are some


def sea_rings(coasts: list[Floats], box: Floats, streets: Floats) -> list[Floats] | None:
    """Rings that enclose the sea by the even-odd rule, or None if the coast is too broken to tell.

    `streets` is a sample of points on streets, which says on which side the land is.
    """
    low, high = box[:2], box[2:]
    coasts = [np.clip(coast, low, high) for coast in coasts if (coast.max(0) > low).all() & (coast.min(0) < high).all()]
    if not coasts or not len(streets):
        return None
    corners = np.array([low, (high[0], low[1]), high, (low[0], high[1])])
    rings = [coast for coast in coasts if _is_closed(coast)]
    for coast in _without_gaps([coast for coast in coasts if not _is_closed(coast)], box):
        rings.append(coast if _is_closed(coast) else _closed_along_edge(coast, box, corners))
    share = _are_inside(streets, rings).mean()
    if min(share, 1 - share) > _MOST_STREETS_AT_SEA:
        return None
    return [*rings, corners[[0, 1, 2, 3, 0]]] if share > 0.5 else rings


def _is_closed(line: Floats) -> bool:
    return bool((line[0] == line[-1]).all())


def _without_gaps(coasts: list[Floats], box: Floats) -> list[Floats]:
    """Joins the end of each coast to the nearest beginning, where that is nearer than the box's edge."""
    whole: list[Floats] = []
    while coasts:
        coast = coasts.pop()
        others = [*coasts, *whole]
        gaps = np.hypot(*(np.array([line[0] for line in [*others, coast]]) - coast[-1]).T)
        gaps[[index for index, line in enumerate(others) if _is_closed(line)]] = np.inf
        nearest = int(gaps.argmin())
        if gaps[nearest] >= np.abs(np.tile(coast[-1], 2) - box).min():
            whole.append(coast)
        elif nearest == len(others):
            whole.append(np.vstack([coast, coast[:1]]))
        else:
            following = coasts.pop(nearest) if nearest < len(coasts) else whole.pop(nearest - len(coasts))
            coasts.append(np.vstack([coast, following]))
    return whole


def _closed_along_edge(coast: Floats, box: Floats, corners: Floats) -> Floats:
    """Either way round will do, since the streets decide afterwards which side is the sea."""
    (end, last_edge), (start, first_edge) = _on_edge(coast[-1], box), _on_edge(coast[0], box)
    passed = (last_edge + np.arange((first_edge - last_edge) % 4)) % 4
    return np.vstack([coast, end, corners[passed], start, coast[0]])


def _on_edge(point: Floats, box: Floats) -> tuple[Floats, int]:
    """The nearest point of the box's edge, and that edge: west, south, east or north, from 0."""
    edge = int(np.abs(np.tile(point, 2) - box).argmin())
    moved = point.copy()
    moved[edge % 2] = box[edge]
    return moved, edge


def _are_inside(points: Floats, rings: list[Floats]) -> np.ndarray:
    tails, heads = np.vstack([ring[:-1] for ring in rings]), np.vstack([ring[1:] for ring in rings])
    inside = []
    for x, y in points:
        spans = (tails[:, 1] > y) != (heads[:, 1] > y)
        (x0, y0), (x1, y1) = tails[spans].T, heads[spans].T
        inside.append((x0 + (y - y0) / (y1 - y0) * (x1 - x0) > x).sum() % 2 == 1)
    return np.array(inside)
