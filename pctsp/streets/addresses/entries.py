"""What an index holds: houses, streets, named places, towns and postcodes, each with where it lies."""

from typing import Literal, NamedTuple

from pctsp.problem.streets import Point

Kind = Literal["house", "street", "place", "town", "postcode"]


class Locality(NamedTuple):
    """The towns and the postcode of an entry. Many entries share one."""

    town: str = ""  # the name to show
    municipality: str = ""  # by its boundary if that is known, and otherwise the town
    towns: tuple[str, ...] = ()  # every name that an address may give as its town
    regions: tuple[str, ...] = ()  # the counties, states and countries around it
    postcode: str = ""  # its own
    postcodes_nearby: tuple[str, ...] = ()  # if it has none


class Entry(NamedTuple):
    kind: Kind
    name: str  # a house has its street's name
    point: Point
    number: str = ""
    other_names: tuple[str, ...] = ()
    is_estimated: bool = False  # a house that is interpolated between two others
    hours: str | None = None
    street: str = ""  # of a named place
    ends: tuple[Point, ...] = ()  # of a piece of a street
    # As the map's tags give them:
    town: str = ""
    suburb: str = ""
    postcode: str = ""
