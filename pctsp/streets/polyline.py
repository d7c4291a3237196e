"""Google's encoded polylines, in which routing engines give the shape of a route."""

import re
from collections.abc import Iterable
from itertools import accumulate

from pctsp.problem.errors import InputError
from pctsp.problem.streets import Point

# A number is written in groups of five bits, the lowest first. Each group but the last has a sixth bit set.
_NUMBER = re.compile(r"[_-~]{0,6}[?-^]")
_FIRST_CHARACTER = ord("?")


def encode(points: Iterable[Point], precision: int = 6) -> str:
    """The points, rounded to `precision` decimals of a degree."""
    characters = []
    previous = [0, 0]
    for point in points:
        for axis in (0, 1):
            value = round(point[axis] * 10**precision)
            step, previous[axis] = value - previous[axis], value
            bits = ~(step << 1) if step < 0 else step << 1
            while bits >= 32:
                characters.append(chr(_FIRST_CHARACTER + (32 | bits & 31)))
                bits >>= 5
            characters.append(chr(_FIRST_CHARACTER + bits))
    return "".join(characters)


def decode(text: str, precision: int = 6) -> list[Point]:
    numbers = _NUMBER.findall(text) if isinstance(text, str) else []
    if "".join(numbers) != text or len(numbers) % 2:
        raise InputError("The shape of a leg is not an encoded polyline.")
    steps = list(map(_step, numbers))
    points = [
        (latitude / 10**precision, longitude / 10**precision)
        for latitude, longitude in zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True)
    ]
    if any(abs(latitude) > 90 or abs(longitude) > 180 for latitude, longitude in points):
        raise InputError("The shape of a leg has a point that is not on the globe.")
    return points


def _step(number: str) -> int:
    bits = 0
    for character in reversed(number):
        bits = bits << 5 | (ord(character) - _FIRST_CHARACTER) & 31
    return ~(bits >> 1) if bits & 1 else bits >> 1
