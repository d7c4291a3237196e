"""Working days among customers who have opening hours."""

import numpy as np
from numpy.random import Generator

from pctsp.problem.generation.prize_rules import whole_numbers
from pctsp.problem.instance import Instance

_START, _END = 8.5, 17  # of the day, in hours from midnight
_LUNCH = (12, 13.5, 0.5)
_SPEED = 40  # km/h
_VISIT_MINUTES = (10, 15, 20, 30, 45)
_USUAL_HOURS = (
    ((9, 17),),
    ((9, 12.5), (14, 17)),
    ((8, 12),),
    ((13, 17),),
    ((10, 16),),
    ((11, 14.5),),
)
_SHARE_WITH_SLOT = 1 / 3  # of the customers with hours: these receive visitors for one or two hours only


def customers_with_hours(
    size: int, random: Generator, region: float, with_hours: float, lunch: bool, days: int
) -> Instance:
    """The depot lies in the middle of a square whose side is `region` kilometres. All days have the same hours."""
    points = np.round(random.uniform(0, region, (size, 2)), 3)
    prizes = 10 * whole_numbers(random, 5, 100, size)
    service = random.choice(_VISIT_MINUTES, size) / 60
    points[0], prizes[0], service[0] = region / 2, 0, 0
    hours = {node: _drawn_hours(random) for node in range(1, size) if random.random() < with_hours}
    return Instance(
        coordinates=points,
        prizes=prizes,
        labels=["Depot", *(f"Customer {node}" for node in range(1, size))],
        objective="prize",
        units={"distance": "km", "length": "h", "money": "€"},
        speed=_SPEED,
        service=service,
        start_time=_START,
        budget=_END - _START,
        days=days,
        breaks=[_LUNCH] if lunch else [],
        windows={node: [(opens, closes - service[node]) for opens, closes in spans] for node, spans in hours.items()},
        hours={
            node: ",".join(f"{_clock(opens)}-{_clock(closes)}" for opens, closes in spans)
            for node, spans in hours.items()
        },
    )


def _drawn_hours(random: Generator) -> tuple[tuple[float, float], ...]:
    if random.random() >= _SHARE_WITH_SLOT:
        return _USUAL_HOURS[random.integers(len(_USUAL_HOURS))]
    opens = 9 + int(random.integers(13)) / 2
    return ((opens, opens + int(random.integers(1, 3))),)


def _clock(hour: float) -> str:
    return f"{int(hour):02}:{round(hour % 1 * 60):02}"
