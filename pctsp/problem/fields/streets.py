"""The shape of the field `streets`. In JSON it is a list of short entries, so that each fits a spreadsheet's cell."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import msgspec
import numpy as np

from pctsp.problem.arrays import LARGEST_NUMBER, frozen
from pctsp.problem.errors import InputError
from pctsp.problem.fields.field import Field, Shape
from pctsp.problem.streets import KnownWays, Streets, checked_margin, checked_mode

if TYPE_CHECKING:
    from pctsp.problem.network import Network

_Point = tuple[Annotated[float, msgspec.Meta(ge=-90, le=90)], Annotated[float, msgspec.Meta(ge=-180, le=180)]]
_Amount = Annotated[float, msgspec.Meta(ge=0, le=LARGEST_NUMBER)] | None  # None where there is no way
_LETTERS_AN_ENTRY = 10_000


class _Entry(msgspec.Struct, tag_field="kind", forbid_unknown_fields=True):
    pass


class _Source(_Entry, tag="source"):
    id: str
    name: str
    mode: str
    margin: float


class _Join(_Entry, tag="join"):
    place: _Point
    street: _Point | None


class _Shape(_Entry, tag="shape"):
    """A long polyline goes on in further entries of the same leg."""

    start: _Point
    end: _Point
    polyline: str


class _Leg(_Entry, tag="leg"):
    start: _Point
    end: _Point
    metres: _Amount
    seconds: _Amount


class _Row(_Entry, tag="row"):
    seconds: list[_Amount]


class StreetsRecord(Shape):
    def checked(self, value: Any, field: Field, instance: "Network") -> Streets | None:
        """It describes a table of costs between places on the globe, so it goes when either of those does."""
        if value is not None and not isinstance(value, Streets):
            raise InputError("The streets must be those of another instance; pctsp.on_streets takes an extract.")
        if value is None or not instance.geographic or vars(instance)["costs"] is None:
            return None
        if value.seconds is not None and value.seconds.shape != (instance.size, instance.size):
            raise InputError(f"The streets have times for {len(value.seconds)} nodes, not for {instance.size}.")
        return value

    def for_nodes(self, value: Streets, field: Field, kept: Sequence[int]) -> Streets:
        return value if value.seconds is None else replace(value, seconds=value.seconds[np.ix_(kept, kept)])

    def to_json(self, value: Streets) -> list[Any]:
        return msgspec.json.decode(msgspec.json.encode(list(_entries(value))))  # infinity becomes null

    def from_json(self, data: Any, field: Field, size: int) -> Streets:
        try:
            entries = msgspec.convert(data, list[_Source | _Join | _Shape | _Leg | _Row])
        except msgspec.ValidationError as error:
            raise InputError(f"The streets are not of the documented form: {error}.") from None
        sources, known, rows = [], KnownWays(), []
        for entry in entries:
            match entry:
                case _Source():
                    sources.append(entry)
                case _Join(place, street):
                    known.joins[place] = street
                case _Shape(start, end, polyline):
                    known.shapes[start, end] = known.shapes.get((start, end), "") + polyline
                case _Leg(start, end, metres, seconds):
                    known.legs[start, end] = (_amount(metres), _amount(seconds))
                case _Row(row):
                    rows.append(list(map(_amount, row)))
        if len(sources) != 1:
            raise InputError(f"The streets must name one source, not {len(sources)}.")
        if rows and {len(rows), *map(len, rows)} != {size}:
            raise InputError(f"The times of the streets must be {size} rows of {size} numbers.")
        source, table = sources[0], frozen(np.array(rows)) if rows else None
        return Streets(source.id, source.name, checked_mode(source.mode), checked_margin(source.margin), known, table)

    def text(self, field: Field, instance: "Network") -> str:
        return "none" if instance.streets is None else instance.streets.text


def _entries(streets: Streets) -> Iterator[_Entry]:
    """The answers are copied first, since another thread may be adding to them."""
    known, former = streets.known, streets.former_places
    yield _Source(streets.source_id, streets.source_name, streets.mode, streets.margin)
    yield from (_Join(place, street) for place, street in known.joins.copy().items() if place not in former)
    yield from (_Leg(*leg, *travel) for leg, travel in known.legs.copy().items() if former.isdisjoint(leg))
    for leg, polyline in known.shapes.copy().items():
        if former.isdisjoint(leg):
            starts = range(0, len(polyline), _LETTERS_AN_ENTRY)
            yield from (_Shape(*leg, polyline[start : start + _LETTERS_AN_ENTRY]) for start in starts)
    if streets.seconds is not None:
        yield from map(_Row, streets.seconds.tolist())


def _amount(stored: float | None) -> float:
    return math.inf if stored is None else stored
