"""A trip of two days in Paris that is small enough to work by hand: every leg takes a quarter of an hour."""

from urllib.parse import parse_qs, urlsplit

import numpy as np

import pctsp

# Paris changes to summer time in the night between the two days.
TRIP = pctsp.Instance(
    coordinates=[(48.85 + node / 200, 2.35 + node % 3 / 200) for node in range(10)],
    metric="great_circle",
    labels=["Hotel", *"ABCDEFGHI"],
    prizes=range(10),
    objective="prize",
    times=0.25 * (1 - np.eye(10)),
    service=0.5,
    start_time=9,
    budget=8,
    windows={2: [(11, 12)]},
    breaks=[(12, 13, 0.5)],
    date="2027-03-27",
    days=2,
    units={"length": "h"},
    columns={
        "Town": ["Paris"] * 10,
        "Street": [f"{node + 1} rue Haute" for node in range(10)],
        "Tel.": ["", *(f"01 99 00 00 0{node}" for node in range(1, 10))],
        "Email address": ["", "a@example.org", *[""] * 8],
    },
    name="Paris",
)
TOUR = [0, 1, 2, 3, 4, 5, 6, 0, 7, 8]
UNDER_WAY = TRIP.replace(done=[1, 2], now=11.75)
AWKWARD = [
    "\"Quoted\" & 'single'",
    "Two\nlines\nEND:VEVENT",
    "a, b; c: d",
    "left|right&waypoints=x#y",
    "<script>alert(1)</script><img src=x>",
    "javascript:alert(1)",
    "東京タワー" * 9,
    "مطعم Ελλάς 🚚",
    "C:\\New\\n 100%2C",
]


def result_of(tour):
    ending = {"status": pctsp.Status.FEASIBLE, "stop_reason": pctsp.StopReason.STOPPED}
    return pctsp.Result(tour=list(tour), objective=1, bound=None, seconds=0.5, **ending)


def saved(folder, suffix, instance=TRIP, tour=TOUR):
    pctsp.write_tour(instance, result_of(tour), folder / f"tour.{suffix}")
    return (folder / f"tour.{suffix}").read_bytes().decode()


def places_in(link):
    """The places of a link to Google Maps, in their order, as that service's documentation reads them."""
    parts = urlsplit(link)
    query = parse_qs(parts.query, strict_parsing=True)
    assert (parts.scheme, parts.netloc, parts.path, parts.fragment) == ("https", "www.google.com", "/maps/dir/", "")
    assert query["api"] == ["1"]
    assert all(len(values) == 1 for values in query.values())
    between = query["waypoints"][0].split("|") if "waypoints" in query else []
    return [*query.get("origin", []), *between, *query["destination"]]


def nodes_in(link, instance=TRIP):
    points = [[float(degrees) for degrees in place.split(",")] for place in places_in(link)]
    return [int(np.flatnonzero(np.abs(instance.coordinates - point).max(axis=1) < 1e-6)[0]) for point in points]
