"""How the days of a trip are told apart. No two days share both dash and marker, so colour is never needed."""

from typing import NamedTuple

# White numbers can be read on each of these. None is the red of a fault or the orange of the depot.
_COLOURS = ("#2f7de1", "#b5760b", "#0c9170", "#d6479b", "#8f62dd", "#1491ab", "#788a14")
_DASHES = ((), (9, 4), (2, 3), (12, 3, 2, 3), (20, 5), (5, 7), (9, 3, 2, 3, 2, 3))
_SYMBOLS = ("circle", "diamond", "square", "pentagon", "star-square")  # one for each week


class DayStyle(NamedTuple):
    colour: str
    dash: tuple[int, ...]  # the pixels that are drawn and left out in turn; empty for a solid line
    symbol: str


def day_style(day: int) -> DayStyle:
    """For a day from 0. The colours shift with each week, so that no two days share both colour and dash either."""
    week, weekday = divmod(day, len(_DASHES))
    return DayStyle(_COLOURS[(weekday + 2 * week) % len(_COLOURS)], _DASHES[weekday], _SYMBOLS[week])
