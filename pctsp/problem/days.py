"""A tour of several days is the days' tours end to end, each from the depot."""

import datetime
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pctsp.problem.network import Network


def split_into_days(tour: Sequence[int]) -> list[list[int]]:
    """One list a day. The tour's first node is the depot."""
    days: list[list[int]] = []
    for node in map(int, tour):
        if node == tour[0]:
            days.append([])
        days[-1].append(node)
    return days


def day_name(instance: "Network", day: int) -> str:
    """A day, from 0, as a sentence names it: "Tuesday 2 March", or "day 2" where there is no date."""
    return name_of_day(instance.date, day)


def name_of_day(first_date: str | None, day: int) -> str:
    """As `day_name`, for a trip that begins on `first_date`."""
    if first_date is None:
        return f"day {day + 1}"
    moment = datetime.date.fromisoformat(first_date) + datetime.timedelta(day)
    return f"{moment:%A} {moment.day} {moment:%B}"


def on_day(instance: "Network", day: int, sentence: str) -> str:
    """A sentence about one day, which says which where there are several."""
    if instance.days == 1:
        return sentence
    begins_with_name = not sentence.startswith(("The ", "No ", "A ", "There "))
    return f"On {day_name(instance, day)}, {sentence if begins_with_name else sentence[0].lower() + sentence[1:]}"
