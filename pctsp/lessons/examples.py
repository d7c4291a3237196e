"""The built-in instances of the lessons: lettered nodes, far enough apart to be read, and small whole numbers."""

from string import ascii_uppercase
from typing import Any, NamedTuple

import numpy as np

from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance

_MAP = (180, 95)  # its width and height, in the shape of a projector's free space
_DRAWS = 100  # places tried for each node
_BASE_PRIZE = 80  # of a TSPPP's customers, so that a good tour makes a profit
_PRIORITY_CUSTOMERS = 4
_DAY: dict[str, Any] = {"start_time": 8 * 60, "budget": 8 * 60, "service": 15, "units": {"length": "min"}}


class Recipe(NamedTuple):
    """High penalties make an instance about the order of its nodes; low ones, about which nodes to visit."""

    size: int
    apart: int  # the least distance between two nodes
    penalties: tuple[int, int] = (10, 70)  # their range
    minimum: float = 0.6  # as a share of all prizes
    first_seed: int = 0  # where the search for a telling instance begins
    on_clock: bool = False  # a day with time windows, in which the most prize wins


def example(problem: str, recipe: Recipe, seed: int) -> AnyInstance:
    size = recipe.size
    random = np.random.default_rng(seed)
    points = random.integers(0, _MAP, (1, 2))
    while len(points) < size:
        drawn = random.integers(0, _MAP, (_DRAWS, 2))
        room = np.minimum(recipe.apart, np.linalg.norm(drawn[:, None] - points, axis=2).min(axis=1))
        points = np.vstack([points, drawn[room.argmax()]])
    points[1:] = points[1:][np.argsort(points[1:, 0], kind="stable")]  # so that a letter is easy to find
    shared: dict[str, Any] = {"coordinates": points, "metric": "EUC_2D", "labels": list(ascii_uppercase[:size])}
    customers = np.arange(size) > 0
    if recipe.on_clock:
        return _day(random, shared)
    if problem == "PCTSP":
        prizes = np.where(customers, random.integers(1, 10, size), 0)
        penalties = np.where(customers, random.integers(*recipe.penalties, size), 0)
        minimum = round(recipe.minimum * prizes.sum())
        return Instance(prizes=prizes, penalties=penalties, min_prize=minimum, name="Example", **shared)
    keen = random.permutation(np.arange(1, size))[:_PRIORITY_CUSTOMERS].tolist()
    positions = random.permutation(np.arange(1, size // 2 + 2))[:_PRIORITY_CUSTOMERS].tolist()
    extras = {place: 10.0 * random.integers(4, 12) for place in zip(positions, keen, strict=True)}
    return PriorityInstance(
        prizes=np.where(customers, _BASE_PRIZE, 0), priority_prizes=extras, name="Example", **shared
    )


def _day(random: np.random.Generator, places: dict[str, Any]) -> Instance:
    """From 08:00 to 16:00, with a minute for each unit of distance. A window lasts one to three hours."""
    size = len(places["labels"])
    prizes = np.where(np.arange(size) > 0, random.integers(1, 10, size), 0)
    opens, hours = random.integers(9, 14, size).tolist(), random.integers(1, 4, size).tolist()
    windows = {node: [(60 * opens[node], 60 * (opens[node] + hours[node]))] for node in range(1, size)}
    arguments = places | _DAY
    return Instance(prizes=prizes, objective="prize", windows=windows, name="Example", **arguments)
