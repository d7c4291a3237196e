"""The one line to which the account of a file is folded. It is made from the instance as it is now."""

from pctsp.analysis.vocabulary import is_trip, vocabulary
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.wording import amount

_LONGEST_NAME = 40


def file_in_words(name: str, instance: AnyInstance) -> str:
    """Such as "calls.xlsx: 60 stops from Home, straight lines at 50 km/h"."""
    words = vocabulary(instance)
    if is_trip(instance):
        places = f"{words.count(instance.size - 1)} from {_cut(instance.labels[instance.depot])}"
    else:
        places = words.count(instance.size)
    return f"{_cut(name)}: {places}, {_travel(instance)}"


def _travel(instance: AnyInstance) -> str:
    if instance.streets is not None:
        return instance.streets.text
    if instance.shortest_paths:
        way = "shortest paths"
    else:
        way = "given costs" if instance.explicit_costs else "straight lines"
    if instance.times is not None:
        return f"{way} and given travel times"
    if instance.speed == 1:
        return way
    unit = instance.shown_units.speed
    return f"{way} at {amount(instance.speed)} {unit}" if unit else f"{way} at a speed of {amount(instance.speed)}"


def _cut(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
