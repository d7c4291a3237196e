"""An invented extract whose towns write addresses as various countries do. Places are in metres, as in `town.py`."""

from pathlib import Path

from tests.streets.town import at

# name: the east of its western boundary, its postcode, and whether the extract has its boundary. Each is 4 km wide.
TOWNS = {
    "Altdorf": (0, "9101", True),
    "Neuhausen am See": (4000, "9102", True),
    "Saint-Rémy-sur-Loup": (20_000, "06990", True),
    "Port Example": (40_000, "21999", False),
    "Wexbridge": (60_000, "WX1 2AB", False),
    "Villaejemplo": (80_000, "28999", True),
    "Voordam": (100_000, "1099 AB", True),
    "Przykładów": (120_000, "00-999", True),
    "Примерск": (140_000, "109999", True),
}
STREETS = {
    "Altdorf": "Hauptstraße; Mühlgasse; Dr.-Karl-Huber-Platz; Sankt-Anna-Weg; Feldweg; Bachweg; Bächweg; "
    "Straße des 17. Juni; Am Alten Tor; Alte Hauptstraße",
    "Neuhausen am See": "Hauptstraße; Seestrasse; Feldweg; Waldweg",
    "Saint-Rémy-sur-Loup": "Rue de l'Église; Boulevard Albert 1er; Avenue du Général Leclerc; Rue du 8 Mai 1945; "
    "Chemin Sainte-Anne; Rue du Port; Rue du Port Royal",
    "Port Example": "North Charles Street; South Charles Street; 1st Avenue; West 42nd Street; West 43rd Street; "
    "Saint Paul Street; Avenue D; Avenue L; Park Place; Park Plaza; O'Neill Drive; K Street Northwest; East Lake Road; "
    "Martin Luther King Jr Boulevard",
    "Wexbridge": "High Street; St John's Road; Flat Lane; The Green",
    "Villaejemplo": "Calle de Alcalá; Plaza Mayor; Via Giuseppe Verdi; Piazza San Marco; Avenida São João",
    "Voordam": "Kerkstraat; Van Goghlaan; 2e Dwarsstraat",
    "Przykładów": "Długa; Aleja Róż",
    "Примерск": "улица Ленина",
}
NUMBERS = ("1", "2", "5", "12", "12a", "14 bis", "20-24", "100", "5.1")
HOUSES = {
    (town, street, number): (TOWNS[town][0] + 1000 + 100 * column, 300 + 200 * row)
    for town, streets in STREETS.items()
    for row, street in enumerate(streets.split("; "))
    for column, number in enumerate(NUMBERS)
    if (town, street, number) != ("Neuhausen am See", "Feldweg", "5") and (number != "5.1" or street == "Waldweg")
}
PLACES = {  # (town, name): place, and opening hours
    ("Altdorf", "Bäckerei Vogel"): ((1250, 320), "Mo-Fr 06:00-18:00"),
    ("Altdorf", "Supermarkt"): ((2500, 2500), None),
    ("Neuhausen am See", "Supermarkt"): ((6500, 2500), None),
    ("Wexbridge", "Royal Oak Hotel"): ((61_150, 320), None),
}
BUILDING = (3000, 3000)  # Ringweg 7, a way
IN_RELATION = (3000, 3300)  # Relationsweg 3, whose street only an associatedStreet gives
WITHOUT_STREET = (3000, 3600)  # Einödhof 4, by addr:place
INTERPOLATED = (200, 3800), (600, 3800)  # Reihenweg 1 and 9


def write_atlas(path: Path) -> Path:
    import osmium

    nodes, ways, relations = [], [], []

    def node(place, tags=None):
        nodes.append(osmium.osm.mutable.Node(id=len(nodes) + 1, location=at(*place)[::-1], tags=tags or {}))
        return len(nodes)

    def way(ids, tags=None):
        ways.append(osmium.osm.mutable.Way(id=len(ways) + 1, nodes=ids, tags=tags or {}))
        return len(ways)

    def relation(members, tags):
        relations.append(osmium.osm.mutable.Relation(id=len(relations) + 1, members=members, tags=tags))

    for town, (west, _, has_boundary) in TOWNS.items():
        node((west + 2000, 2000), {"place": "town", "name": town})
        corners = [node(place) for place in ((west, 0), (west + 4000, 0), (west + 4000, 4000), (west, 4000))]
        halves = [way(corners[:3]), way([corners[0], corners[3], corners[2]]) if has_boundary else 99_999]
        tags = {"type": "boundary", "boundary": "administrative", "admin_level": "8", "name": town}
        relation([("w", half, "outer") for half in halves], tags)
    for (town, street, number), (east, north) in HOUSES.items():
        tags = {"addr:street": street, "addr:housenumber": number}
        if number == "1":  # the only house of the street that says where it is
            tags |= {"addr:city": town, "addr:postcode": TOWNS[town][1]}
            tags |= {"addr:state": "MD"} if town == "Port Example" else {}
            way([node((east + step, north - 10)) for step in (0, 400, 800)], {"highway": "residential", "name": street})
        node((east, north), tags)
    for (_, name), (place, hours) in PLACES.items():
        node(place, {"shop": "yes", "name": name} | ({"opening_hours": hours} if hours else {}))
    corners = [node((BUILDING[0] + x, BUILDING[1] + y)) for x, y in ((-30, -30), (30, -30), (30, 30), (-30, 30))]
    way([*corners, corners[0]], {"building": "yes", "addr:street": "Ringweg", "addr:housenumber": "7"})
    house = node(IN_RELATION, {"addr:housenumber": "3"})
    relation([("n", house, "house")], {"type": "associatedStreet", "name": "Relationsweg"})
    node(WITHOUT_STREET, {"addr:place": "Einödhof", "addr:housenumber": "4"})
    ends = zip(INTERPOLATED, "19", strict=True)
    ids = [node(place, {"addr:street": "Reihenweg", "addr:housenumber": number}) for place, number in ends]
    way(ids, {"addr:interpolation": "odd"})
    with osmium.SimpleWriter(str(path)) as writer:
        for each in (*nodes, *ways, *relations):
            writer.add(each)
    return path
