"""The tours that the browser draws over the map while a slider is dragged."""

from itertools import pairwise

import numpy as np

from pctsp.analysis.change import Leg
from pctsp.plots.day_styles import day_style
from pctsp.problem.evaluation import AnyInstance
from pctsp.streets.shapes import leg_shapes
from pctsp.ui.stop_card.messages import Tour


def drawn_tour(instance: AnyInstance, tour: list[int], day: int | None) -> Tour:
    """Of several days, `day` is the only one to draw."""
    shown = {each: stops for each, stops in enumerate(instance.split(tour)) if day in (None, each)}
    days = [[*stops, stops[0]] if instance.closed and stops[1:] else list(stops) for stops in shown.values()]
    return Tour(days, [day_style(each).colour for each in shown], instance.streets is not None)


def legs_in(tour: Tour) -> set[Leg]:
    return {leg for stops in tour.days for leg in pairwise(stops)}


def ways(instance: AnyInstance, legs: list[Leg]) -> dict[str, list[list[float]]]:
    """The bends of those legs that follow streets or roads, in the map's coordinates."""
    if instance.streets is not None:
        shapes = leg_shapes(instance, legs)
    elif instance.roads is not None and instance.shortest_paths and (points := instance.place_points) is not None:
        shapes = [points[instance.way(*leg)] for leg in legs]
    else:
        return {}
    bends = {leg: shape[1:-1] for leg, shape in zip(legs, shapes, strict=True) if shape is not None}
    return {f"{start} {end}": each[np.isfinite(each).all(axis=1)].tolist() for (start, end), each in bends.items()}
