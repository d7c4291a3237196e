"""An invented town, written as an extract of OpenStreetMap, whose distances can be worked out by hand.

Places are given in metres east and north of the town's south-west corner; `at` turns them into degrees.

- Eight streets run east, at 0, 200, ... 1,400 m north, and eight avenues run north, at 0, 200, ... 1,400 m east. So the
  way between two places on them is as long as their distances east and north together.
- Mill Street, at 200 m north, is one-way towards the east.
- A footpath cuts across the block from (400, 400) to (600, 600).
- Island Road, from (2400, 400) to (2400, 1000), lies in a lake, and no street leads there.
- A yard from (60, 860) to (140, 860) is a scrap of street that joins no other, as real extracts have many.
- A river runs along the west of the town.
"""

import itertools
import math
from pathlib import Path

CORNER = (46.1, 8.1)
BLOCK = 200
STREETS = ("Harbour Street", "Mill Street", "Church Street", "Market Street")
STREETS += ("School Street", "Müllerstraße", "Rue de l'Église", "North Street")
AVENUES = tuple(f"{name} Avenue" for name in ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Linden", "Maple", "Oak"))
TOWNS = {"Exampleton": (700, 500), "Upper Sample": (700, 1300)}  # Upper Sample has the houses north of 900 m
POSTCODES = {"Exampleton": "1234", "Upper Sample": "1299"}
# House 1 of each street is 100 m east, house 2 is 300 m east, and so on. All stand 10 m north of their street.
HOUSES = {
    (street, str(number)): (BLOCK * number - 100, BLOCK * row + 10)
    for row, street in enumerate(STREETS)
    for number in range(1, 8)
}
SHOPS = {  # name: east, north, kind, opening hours
    "Corner Bakery": (250, 410, ("shop", "bakery"), "Mo-Sa 07:00-12:00"),
    "Café Zoë": (850, 610, ("amenity", "cafe"), "Mo-Su 09:00-18:00"),
    "Town Museum": (1050, 810, ("tourism", "museum"), "Tu-Su 10:00-12:00,14:00-17:00"),
    "Book Nook": (450, 1210, ("shop", "books"), None),
}
_METRES_PER_DEGREE = 111_195  # on a sphere of the earth's mean radius


def at(east, north):
    """The latitude and longitude of a place."""
    latitude = CORNER[0] + north / _METRES_PER_DEGREE
    longitude = CORNER[1] + east / (_METRES_PER_DEGREE * math.cos(math.radians(CORNER[0])))
    return round(latitude, 6), round(longitude, 6)


ISLAND = at(2400, 705)  # on a street, but no way leads there or back
FIELD = at(700, -900)  # 900 m from the nearest street
OFF_THE_MAP = (48.85, 2.35)


def town_of(north):
    return "Upper Sample" if north > 900 else "Exampleton"


def _ways():
    """The tags and the points of each way."""
    crossings = range(0, 8 * BLOCK, BLOCK)
    road = {"highway": "residential", "maxspeed": "30"}
    for offset, street, avenue in zip(crossings, STREETS, AVENUES, strict=True):
        one_way = {"oneway": "yes"} if street == "Mill Street" else {}
        yield road | {"name": street} | one_way, [(east, offset) for east in crossings]
        yield road | {"name": avenue}, [(offset, north) for north in crossings]
    yield {"highway": "footway", "name": "Short Cut"}, [(400, 400), (600, 600)]
    yield {"highway": "service"}, [(60, 860), (140, 860)]
    # Valhalla passes over a network of fewer than 50 junctions, so this road is made of 60 ways.
    for south, north in itertools.pairwise(range(400, 1001, 10)):
        yield road | {"name": "Island Road"}, [(2400, south), (2400, north)]
    yield {"natural": "water", "name": "Long Lake"}, [(1600, 0), (2300, 0), (2300, 1400), (1600, 1400), (1600, 0)]
    yield {"waterway": "river", "name": "Little River"}, [(-150, -200), (-100, 700), (-150, 1600)]


def _tagged_nodes():
    for (name, place), kind in zip(TOWNS.items(), ("town", "village"), strict=True):
        yield place, {"place": kind, "name": name}
    for (street, number), place in HOUSES.items():
        town = town_of(place[1])
        address = {"street": street, "housenumber": number, "city": town, "postcode": POSTCODES[town]}
        yield place, {f"addr:{key}": value for key, value in address.items()}
    for name, (east, north, (key, kind), hours) in SHOPS.items():
        yield (east, north), {key: kind, "name": name} | ({"opening_hours": hours} if hours else {})


def write_town(path: Path, more_nodes=(), more_ways=()) -> Path:
    """The format goes by the name's ending. `more_nodes` are (place, tags), and `more_ways` are (tags, places)."""
    import osmium

    ways = [*_ways(), *more_ways]
    corners = dict.fromkeys(place for _, places in ways for place in places)
    nodes = [*((place, {}) for place in corners), *_tagged_nodes(), *more_nodes]
    ids = {place: number for number, place in enumerate(corners, 1)}
    with osmium.SimpleWriter(str(path)) as writer:
        for number, (place, tags) in enumerate(nodes, 1):
            writer.add_node(osmium.osm.mutable.Node(id=number, version=1, location=at(*place)[::-1], tags=tags))
        for number, (tags, places) in enumerate(ways, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, version=1, nodes=[*map(ids.get, places)], tags=tags))
    return path
