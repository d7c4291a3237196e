"""The days of a trip on a map, and the part of it that has been driven."""

from collections.abc import Sequence

import numpy as np

from pctsp.analysis.change import Leg
from pctsp.formats.tours.timetable import short_day_name
from pctsp.plots.day_styles import day_style
from pctsp.plots.maps.canvas import Canvas
from pctsp.plots.maps.ways import draw_ways
from pctsp.plots.style import DONE_GREY, GREY, NOW_COLOUR
from pctsp.problem.arrays import Floats
from pctsp.problem.evaluation import AnyInstance

_OTHER_DAY_SIZE = 7


def legs_by_day(instance: AnyInstance, tour: Sequence[int] | None, day: int | None = None) -> dict[int, list[Leg]]:
    """The legs of each day, or of only one."""
    days = enumerate(instance.split(tour) if tour else [])
    return {each: _legs(stops, instance.closed) for each, stops in days if day in (None, each)}


def _legs(stops: Sequence[int], returns: bool) -> list[Leg]:
    following = [*stops[1:], stops[0]] if returns and len(stops) > 1 else stops[1:]
    return list(zip(stops, following, strict=False))


def draw_legs(
    canvas: Canvas, instance: AnyInstance, legs: dict[int, list[Leg]], width: float, day: int | None = None
) -> None:
    """Each day's legs in its colour and dash, over those that have been driven, which are grey."""
    driven = {
        each: _legs(instance.made_on(each), instance.closed and each < instance.today)
        for each in range(instance.today + 1)
        if day in (None, each)
    }
    draw_ways(canvas, instance, [leg for each in driven.values() for leg in each], DONE_GREY, width=width)
    for each, its_legs in legs.items():
        style = day_style(each)
        ahead = [leg for leg in its_legs if leg not in driven.get(each, ())]
        draw_ways(canvas, instance, ahead, style.colour, width=width, dash=style.dash)
        if ahead and instance.days > 1:
            canvas.key(short_day_name(instance, each), *style)


def draw_stops_by_day(
    canvas: Canvas, instance: AnyInstance, tour: Sequence[int], day: int | None, sizes: Floats, hover: list[str]
) -> None:
    """Each day's stops in its colour and symbol. With `day`, those of the other days are dots. Updates `sizes`."""
    days = [[node for node in stops[1:] if node != instance.fixed_end] for stops in instance.split(tour)]
    shown = {each: stops for each, stops in enumerate(days) if day in (None, each)}
    others = [node for each, stops in enumerate(days) if each not in shown for node in stops]
    sizes[others] = np.minimum(sizes[others], _OTHER_DAY_SIZE)
    canvas.nodes(others, "Another day", GREY, "circle", sizes, hover)
    made = set(instance.done)
    if any(made.intersection(stops) for stops in shown.values()):
        canvas.key("Done", DONE_GREY, (), "circle")
    for each, stops in shown.items():
        colour, _, symbol = day_style(each)
        for nodes, fill in (
            ([node for node in stops if node in made], DONE_GREY),
            ([node for node in stops if node not in made], colour),
        ):
            canvas.nodes(nodes, short_day_name(instance, each), fill, symbol, sizes, hover, in_legend=False)


def draw_now(canvas: Canvas, instance: AnyInstance, day: int | None, sizes: Floats) -> None:
    """A halo, to go beneath the place from which a trip under way goes on."""
    if instance.is_under_way and day in (None, instance.today):
        time = "" if instance.now is None else f", {instance.shown_units.clock_text(instance.now)}"
        here = instance.made_on(instance.today)[-1]
        canvas.nodes([here], f"Now{time}", NOW_COLOUR, "circle", sizes[here] + 13)
