"""How well addresses are found: `python -m benchmarks.addresses EXTRACT...`, or `--city 500000` for the speed.

An extract's own addresses are retyped as people would, and others are made up that it does not have. The truth is read
here with osmium, apart from the index. The exit status is 1 if under 95% are at the right house, or any is wrong in
silence.
"""

import argparse
import math
import random
import re
import resource
import sys
import tempfile
import time
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium

from pctsp.streets.addresses import Address, Geocoder, Match, open_geocoder
from pctsp.streets.addresses.geocoder import only_best
from pctsp.streets.extract import Extract

RIGHT_METRES = 30  # beyond the building's own size
SHORT_FORMS = {
    "strasse": ["str.", "str", "straße", "-Str.", " Strasse"],
    "straße": ["str.", "strasse"],
    "Strasse": ["Str.", "Straße"],
    "gasse": ["g."],
    "platz": ["pl."],
    "Sankt": ["St."],
    "Saint": ["St", "St."],
    "Street": ["St", "St."],
    "Avenue": ["Ave", "Av.", "Ave."],
    "Boulevard": ["Bd", "Blvd", "Bd."],
    "Road": ["Rd"],
    "Drive": ["Dr"],
    "Highway": ["Hwy"],
    "Parkway": ["Pkwy"],
    "Place": ["Pl."],
    "Route": ["Rte"],
    "Chemin": ["Ch."],
    "North ": ["N ", "N. "],
    "South ": ["S ", "S. "],
    "East ": ["E ", "E. "],
    "West ": ["W "],
    "5th": ["Fifth"],
    "1er": ["Ier", "Premier"],
}
UNITS = ["Apt 4", "Suite 200", "#12", "2. OG", "Top 3", "3ème étage", "Flat B", "Unit 7A", "2nd floor"]


class House(NamedTuple):
    street: str
    number: str
    town: str
    postcode: str
    country: str
    point: tuple[float, float]
    radius: float  # in metres


def metres(first: tuple[float, float], second: tuple[float, float]) -> float:
    return 111_195 * math.hypot(first[0] - second[0], (first[1] - second[1]) * math.cos(math.radians(first[0])))


def houses_of(path: Path) -> list[House]:
    """A house with no addr:city gets the name of the municipality around it."""
    houses, towns = [], []
    for found in osmium.FileProcessor(path).with_areas().with_filter(osmium.filter.EmptyTagFilter()):
        tags = found.tags
        if found.is_area() and tags.get("admin_level") == "8" and "name" in tags:
            rings = [ring for outer in found.outer_rings() for ring in (outer, *found.inner_rings(outer))]
            towns.append((tags["name"], [np.array([(node.lat, node.lon) for node in ring]) for ring in rings]))
        elif (found.is_node() or found.is_way()) and "addr:street" in tags and "addr:housenumber" in tags:
            points = [
                (own.lat, own.lon) for own in ([found] if found.is_node() else found.nodes) if own.location.valid()
            ]
            middle = tuple(np.mean(points, axis=0).tolist())
            parts = (tags.get(f"addr:{key}", "") for key in ("street", "housenumber", "city", "postcode", "country"))
            houses.append(House(*parts, middle, max(metres(middle, point) for point in points)))
    return [
        house._replace(town=house.town or next((name for name, rings in towns if encloses(rings, house.point)), ""))
        for house in houses
    ]


def encloses(rings: list[np.ndarray], point: tuple[float, float]) -> bool:
    crossings = 0
    for ring in rings:
        spans = (ring[:-1, 0] > point[0]) != (ring[1:, 0] > point[0])
        (y0, x0), (y1, x1) = ring[:-1][spans].T, ring[1:][spans].T
        crossings += int((point[1] < x0 + (point[0] - y0) * (x1 - x0) / (y1 - y0)).sum())
    return crossings % 2 == 1


def misspelt(text: str, draw: random.Random) -> str:
    places = [found.start() for found in re.finditer(r"(?<=[a-z])[a-z](?=[a-z])", text)]
    if not places:
        return text
    at = draw.choice(places)
    middles = ["", text[at] * 2, draw.choice("aeinrst")]
    return draw.choice(
        [*(text[:at] + own + text[at + 1 :] for own in middles), text[:at] + text[at + 1] + text[at] + text[at + 2 :]]
    )


def retyped(house: House, draw: random.Random, *, typos: float = 0.1) -> Address:
    street, number, town, postcode = house[:4]
    if draw.random() < typos:
        street = misspelt(street, draw)
    for full, short in SHORT_FORMS.items():
        if full in street and draw.random() < 0.6:
            street = street.replace(full, draw.choice(short))
    if draw.random() < 0.3:
        street = street.replace("-", " ") if "-" in street else street.replace("'", draw.choice(["\u2019", " ", ""]))
    number = re.sub(r"(?<=\d) ?([a-zA-Z])$", lambda own: draw.choice(["", " "]) + own[1].swapcase(), number)
    postcode = draw.choice([postcode, postcode, "", postcode.lstrip("0")]) if town else postcode
    if postcode and house.country in ("LI", "AT", "MC") and draw.random() < 0.5:
        postcode = {"LI": "FL-", "AT": "A-", "MC": "MC "}[house.country] + postcode
    elif house.country == "US" and postcode and draw.random() < 0.2:
        postcode += "-1234"
    town = "" if postcode and draw.random() < 0.15 else town
    line = draw.choice([f"{street} {number}", f"{number} {street}", f"{number}, {street}"])
    line += draw.choice([", ", " "]) + draw.choice(UNITS) if draw.random() < 0.15 else ""
    place = draw.choice([f"{postcode} {town}", f"{town} {postcode}"]).strip()
    place += draw.choice(["", "", f", {house.country}"]) if place and house.country else ""
    forms = [(street, number, postcode, town), (line, "", postcode, town), (f"{line}, {place}",), (f"{line} {place}",)]
    case, accents = draw.choice([str, str, str.lower, str.upper]), draw.choice([str, without_accents, spelt_out])
    return Address(*(case(accents(cell)) for cell in draw.choice(forms)))


def without_accents(text: str) -> str:
    return "".join(own for own in unicodedata.normalize("NFD", text) if not unicodedata.combining(own))


def spelt_out(text: str) -> str:
    return without_accents(text.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})))


def absent(houses: list[House], draw: random.Random) -> Iterator[tuple[str, House]]:
    """Addresses that the extract does not have, each with its kind, without end."""

    def key(house: House) -> tuple[str, ...]:
        return re.sub(r"\W|(?<=(.))\1", "", without_accents(house.street).casefold()), house.number.casefold()

    towns = sorted({house.town for house in houses} - {""})
    postcodes = sorted({house.postcode.strip() for house in houses} - {""})
    numbers = {(key(house)[0], own) for house in houses for own in re.findall(r"\d+ ?[a-z]?", house.number.casefold())}
    known = {(key(house), house.town.casefold()) for house in houses}
    while True:
        house = draw.choice(houses)
        number = draw.choice([str(draw.randint(1, 400)), re.sub(r"\D.*", "", house.number) + draw.choice("acf")])
        if (key(house)[0], number) not in numbers and (key(house)[0], re.sub("(?=[a-z])", " ", number)) not in numbers:
            yield "another number", house._replace(number=number)
        yield "no number", house._replace(number="")
        town = draw.choice([*towns, "Springfield", "Zürich"])
        is_far = all(metres(own.point, house.point) > 1500 for own in houses if own.town == town)
        if (key(house), town.casefold()) not in known and is_far:
            yield "another town", house._replace(town=town, postcode="")
        if house.postcode and (postcode := draw.choice(postcodes)) != house.postcode.strip():
            others = (own for own in houses if key(own) == key(house))
            if all(own.postcode and own.postcode.strip() != postcode for own in others):
                yield "another postcode", house._replace(postcode=postcode, town="")
        for street in (misspelt(house.street, draw), f"{draw.choice(['Old', 'Obere', 'Petit'])} {house.street}"):
            if (key(house._replace(street=street))[0], key(house)[1]) not in numbers and street != house.street:
                yield "another street", house._replace(street=street)


def outcome(house: House, houses: list[House], match: Match | None) -> str:
    """Where the extract has one address twice, either is the right house."""
    if match is None:
        return "asked"
    twins = [own for own in houses if own[:3] == house[:3]]
    is_right = match.level == "house" and any(
        metres(match.point, own.point) < RIGHT_METRES + own.radius for own in twins
    )
    if is_right:
        return "right, with a doubt" if match.doubt else "right and sure"
    return "wrong, with a doubt" if match.doubt else "WRONG IN SILENCE"


def measure(geocoder: Geocoder, houses: list[House], count: int, seed: int, *, verbose: bool) -> bool:
    draw, outcomes, sure = random.Random(seed), Counter[str](), 0
    sample = draw.sample(houses, count) if count <= len(houses) else draw.choices(houses, k=count)
    start = time.process_time()
    for house in sample:
        address = retyped(house, draw)
        matches = geocoder.find(address)
        outcomes[own := outcome(house, houses, only_best(matches))] += 1
        if own == "WRONG IN SILENCE" or (verbose and own != "right and sure"):
            print(f"    {own}: {address.text!r} -> {[(match.text, match.doubt) for match in matches[:1]]}")
    seconds = time.process_time() - start
    for _, (kind, house) in zip(range(count), absent(houses, draw), strict=False):
        address = retyped(house, draw, typos=0)
        if (match := only_best(geocoder.find(address))) and not match.doubt:
            sure += 1
            print(f"    SURE OF {kind}: {address.text!r} -> {match.text}")
    right = (outcomes["right and sure"] + outcomes["right, with a doubt"]) / count
    print(f"  {right:.1%} of {count} at the right house, in {1000 * seconds / count:.0f} ms each: {dict(outcomes)}")
    print(f"  sure of {sure} of {count} addresses that the extract does not have")
    return right >= 0.95 and not outcomes["WRONG IN SILENCE"] and not sure


def write_city(path: Path, size: int) -> list[House]:
    """Streets of 50 houses in rows and columns. Every other house names its town and postcode."""
    draw, houses = random.Random(0), []
    syllables = [first + second for first in "bdfghklmnprstvw" for second in ("al", "en", "ir", "om", "ut")]
    names = ["".join(draw.choices(syllables, k=3)).title() + draw.choice(["strasse", "weg"]) for _ in range(size // 50)]
    with osmium.SimpleWriter(str(path)) as writer:
        for at in range(size):
            row, column = divmod(at // 50, 30)
            point = (50 + row * 0.001, 8 + column * 0.015 + at % 50 * 0.0003)
            postcode = str(10_000 + row // 20 * 100 + column // 3)
            houses.append(House(names[at // 50], str(at % 50 + 1), "Grossstadt", postcode, "", point, 0))
            keys = ("street", "housenumber", "city", "postcode")[: 2 if at % 2 else 4]
            tags = {f"addr:{key}": value for key, value in zip(keys, houses[-1], strict=False)}
            writer.add_node(osmium.osm.mutable.Node(id=at + 1, version=1, location=point[::-1], tags=tags))
        for at, name in enumerate(names):
            nodes, tags = list(range(50 * at + 1, 50 * at + 51, 7)), {"highway": "residential", "name": name}
            writer.add_way(osmium.osm.mutable.Way(id=at + 1, version=1, nodes=nodes, tags=tags))
    return houses


def opened(path: Path) -> Geocoder:
    """With an index that is built anew."""
    extract = Extract.from_path(path)
    for index in extract.folder.glob("addresses-*.sqlite"):
        index.unlink()
    start = time.process_time()
    geocoder = open_geocoder(extract)
    seconds, size = (
        time.process_time() - start,
        sum(own.stat().st_size for own in extract.folder.glob("addresses-*.sqlite")),
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{path.name}: an index of {size / 1e6:.1f} MB in {seconds:.1f} s, with a peak of {peak:,.0f} MB of memory")
    return geocoder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extracts", type=Path, nargs="*")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--city", type=int, help="the number of addresses in an invented city")
    parser.add_argument("--verbose", action="store_true", help="print each address that is not right and sure")
    arguments, passed = parser.parse_args(), []
    for path in arguments.extracts:
        passed.append(
            measure(opened(path), houses_of(path), arguments.count, arguments.seed, verbose=arguments.verbose)
        )
    if arguments.city:
        with tempfile.TemporaryDirectory() as folder:
            houses = write_city(path := Path(folder, "city.osm.pbf"), arguments.city)
            geocoder, draw = opened(path), random.Random(arguments.seed)
            sample, start = draw.sample(houses, arguments.count), time.process_time()
            outcomes = Counter(outcome(own, [own], only_best(geocoder.find(retyped(own, draw)))) for own in sample)
            print(f"  {1000 * (time.process_time() - start) / len(sample):.0f} ms an address: {dict(outcomes)}")
            Extract.from_path(path).remove()
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
