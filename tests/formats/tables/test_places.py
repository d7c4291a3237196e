"""Places in all their notations and file formats, and rows that only look like places."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pctsp
from tests.formats.helpers import archive, ods, refusal, told, workbook

FROZEN = Path(__file__).parents[1] / "frozen"
NAMES = ("Ash", "Birch Hill", "Cedar")
# Degrees, minutes, seconds and hemisphere of each latitude and longitude.
ANGLES = [
    ((33, 52, 30, "S"), (70, 15, 0, "W")),
    ((33, 0, 45, "S"), (71, 37, 30, "W")),
    ((34, 10, 30, "S"), (70, 45, 9, "W")),
]
POINTS = [[-(d + m / 60 + s / 3600) for d, m, s, _ in place] for place in ANGLES]


def table(header, row):
    """In `row`, {a[0]} to {a[3]} are the parts of the latitude, and {o[0]} to {o[3]} those of the longitude."""
    lines = [
        row.format(
            name=name,
            lat=f"{lat:.6f}",
            lon=f"{lon:.6f}",
            a=a,
            o=o,
            am=a[1] + a[2] / 60,
            om=o[1] + o[2] / 60,
            south=-lat,
            west=-lon,
        )
        for name, (lat, lon), (a, o) in zip(NAMES, POINTS, ANGLES, strict=True)
    ]
    return "\n".join([header, *lines]).lstrip() + "\n"


def feature(name, point):
    return {
        "type": "Feature",
        "properties": {"name": name},
        "geometry": {"type": "Point", "coordinates": [*point[::-1], 520]},
    }


FEATURES = list(map(feature, NAMES, POINTS))
GPX = '<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><name>Trip</name></metadata>{}</gpx>'
WAYPOINTS = table("", '<wpt lat="{lat}" lon="{lon}"><ele>5</ele><name>{name}</name></wpt>')
PLACEMARKS = table(
    "", "<Placemark><name>{name}</name><Point><coordinates> {lon},{lat},0 </coordinates></Point></Placemark>"
)
KML = '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Trip</name><Folder>{}</Folder></Document></kml>'
COLUMNS = {"name": NAMES, "lat": [lat for lat, _ in POINTS], "lon": [lon for _, lon in POINTS]}
ROWS = [list(COLUMNS), *map(list, zip(*COLUMNS.values(), strict=True))]

SAME = {
    "signs": table("name;lat;lon", "{name};{a[0]}°{a[1]}'{a[2]}\"{a[3]};{o[0]}°{o[1]}'{o[2]}\"{o[3]}"),
    "primes": table("name,lat,lon", "{name},{a[0]}° {a[1]}′ {a[2]}″ {a[3]},{o[0]}º {o[1]}’ {o[2]}” {o[3]}"),
    "spaces": table("name,lat,lon", "{name},{a[3]} {a[0]} {a[1]} {a[2]},{o[3]}{o[0]:03} {o[1]} {o[2]}"),
    "colons": table("name,lat,lon", "{name},-{a[0]}:{a[1]}:{a[2]},-{o[0]}:{o[1]}:{o[2]}"),
    "dashes": table("name,lat,lon", "{name},{a[0]}-{a[1]}-{a[2]}{a[3]},{o[0]}-{o[1]}-{o[2]}{o[3]}"),
    "letters": table("name,lat,lon", "{name},{a[0]}d{a[1]}m{a[2]}s South,{o[0]} deg {o[1]}' {o[2]}\" W"),
    "decimal minutes": table("name,lat,lon", "{name},{a[3]}{a[0]}° {am},{o[3]}{o[0]}° {om}'"),
    "signs without a header": table("", "{name}\t{o[0]}°{o[1]}'{o[2]}\"{o[3]}\t{a[0]}°{a[1]}'{a[2]}\"{a[3]}"),
    "signs between spaces": table("", "{name} {a[0]}°{a[1]}'{a[2]}\"{a[3]} {o[0]}°{o[1]}'{o[2]}\"{o[3]}"),
    "columns": table(
        '"LatD", "LatM", "LatS", "NS", "LonD", "LonM", "LonS", "EW", "City"',
        '{a[0]}, {a[1]}, {a[2]}, "{a[3]}", {o[0]}, {o[1]}, {o[2]}, "{o[3]}", "{name}"',
    ),
    "signed columns": table(
        "name,Lat (deg),Lat (min),Lat (sec),Long (deg),Long (min),Long (sec)",
        "{name},-{a[0]},{a[1]},{a[2]},-{o[0]},{o[1]},{o[2]}",
    ),
    "columns of decimal minutes": table(
        "name,latitude_degrees,latitude_minutes,lat_dir,longitude_degrees,longitude_minutes,lon_dir",
        "{name},{a[0]},{am},{a[3]},{o[0]},{om},{o[3]}",
    ),
    "columns under merged cells": table(
        "name,Latitude,,,,Longitude,,,", "{name},{a[0]},{a[1]},{a[2]},{a[3]},{o[0]},{o[1]},{o[2]},{o[3]}"
    ),
    "columns under two rows": table(
        "name,Latitude,,,Longitude,,\n,deg,min,sec,deg,min,sec", "{name},-{a[0]},{a[1]},{a[2]},-{o[0]},{o[1]},{o[2]}"
    ),
    "columns named by their part": table(
        "name,deg,min,sec,N/S,deg,min,sec,E/W", "{name},{a[0]},{a[1]},{a[2]},{a[3]},{o[0]},{o[1]},{o[2]},{o[3]}"
    ),
    "columns without a header": table("", "{name},{a[0]},{a[1]},{a[2]},{a[3]},{o[0]},{o[1]},{o[2]},{o[3]}"),
    "minutes with their hemisphere": table("City,Latitude,,Longitude,", "{name},{a[0]},{am} {a[3]},{o[0]},{om} {o[3]}"),
    "the same without a header": table("", "{name}\t{a[0]}\t{am} {a[3]}\t{o[0]}\t{om} {o[3]}"),
    "comments above": table("# 3 towns\n#", "{name} {lat} {lon}"),
    "a column of hemispheres": table("name,lat,N/S,lon,E/W", "{name},{south},S,{west},W"),
    "a pair": table("name,GPS", '{name},"{lat}, {lon}"'),
    "a pair under both names": table("name,Lat/Long", '{name},"{lat},{lon}"'),
    "a pair, longitude first": table("name;LngLat", "{name};({lon}, {lat})"),
    "a pair under x and y": table('name,"place (x, y)"', "{name},{lon} {lat}"),
    "a pair as GeoJSON has it": table("name,coordinates", '{name},"[{lon}, {lat}]"'),
    "a pair with signs": table("name\tWhere", "{name}\t{a[0]}°{a[1]}'{a[2]}\"{a[3]} {o[0]}°{o[1]}'{o[2]}\"{o[3]}"),
    "a pair with hemispheres": table("name\tWhere", "{name}\t{west}° W, {south}° S"),
    "a pair with decimal commas": table("name\tWhere", "{name}\t{lat}; {lon}").replace(".", ","),
    "a link to a map": table("name;link", "{name};https://maps.example/place/@{lat},{lon},15z"),
    "WKT": table("geometry,name", "POINT ({lon} {lat}),{name}"),
    "WKT with a height": table("name,geom", "{name},SRID=4326;Point Z({lon} {lat} 520)"),
    "X and Y from a GIS": table("X,Y,FID,NAME", "{lon},{lat},7,{name}"),
    "no header": table("", "{name},{lat},{lon}"),
    "no header, and spaces": table("", "{name} {lat} {lon}"),
    "tabs that line up": table("", "{name}\t{lat}\t{lon}").replace("Ash\t", "Ash\t\t"),
    "unknown headers": table("Paikka,Pohjoinen,Itäinen", "{name},{lat},{lon}"),
    "a long name": table("LONG_NAME,LAT,LON", "{name},{lat},{lon}"),
    "one column a node": "".join(",".join([key, *map(str, values)]) + "\n" for key, values in COLUMNS.items()),
    "GeoJSON": json.dumps({"type": "FeatureCollection", "features": FEATURES}).encode(),
    "JSON records": json.dumps(
        {"stops": [{"name": name, "location": {"lat": lat, "lng": lon}} for name, lat, lon in ROWS[1:]]}
    ).encode(),
    "JSON columns": json.dumps(COLUMNS).encode(),
    "pandas' JSON": pd.DataFrame(COLUMNS).to_json().encode(),
    "GPX waypoints": GPX.format(WAYPOINTS),
    "a GPX route that returns": GPX.format(
        f"<rte>{WAYPOINTS}{WAYPOINTS.splitlines()[0]}</rte>".replace("wpt", "rtept")
    ),
    "KML": KML.format(PLACEMARKS),
    "KMZ": archive(**{"doc.kml": KML.format(PLACEMARKS), "images/icon.png": "x"}),
    "ods": ods(ROWS),
    "a Polars frame": pl.DataFrame(COLUMNS),
    "a pandas frame": pd.DataFrame(COLUMNS, index=[4, 9, 2]),
    "a pandas frame with names as its index": pd.DataFrame(COLUMNS).set_index("name"),
}


@pytest.mark.parametrize("source", SAME.values(), ids=SAME)
def test_every_notation_gives_the_same_places(source):
    instance = pctsp.read(source)
    assert (instance.labels, instance.metric) == (NAMES, "great_circle")
    assert np.allclose(instance.coordinates, POINTS, atol=1e-6, rtol=0)


def test_an_xls_workbook_opens():
    instance = pctsp.read(FROZEN / "stops.xls")
    assert (instance.labels, instance.costs[0, 1], instance.prizes.tolist()) == (("Yard", "Mühle"), 5, [0, 12.5])


def test_the_order_of_a_pair_is_told_and_can_be_swapped():
    assert "the latitude was taken to come first" in told(pctsp.read(SAME["a pair"]))
    assert np.allclose(pctsp.read(SAME["a pair"], columns={"lon_lat": "GPS"}).coordinates, np.fliplr(POINTS))
    assert pctsp.read('name,at\nA,"139.69, 35.68"\nB,"135.50, 34.69"\n').coordinates[0].tolist() == [35.68, 139.69]


def test_x_and_y_that_could_be_degrees_are_told_and_the_metric_decides():
    cities = "name,x,y\nLeeds,-1.55,53.80\nBath,-2.36,51.38\nYork,-1.08,53.96\n"
    assert (pctsp.read(cities).metric, "could be degrees" in told(pctsp.read(cities))) == ("euclidean", True)
    assert pctsp.read(cities, metric="great_circle").coordinates[0].tolist() == [53.8, -1.55]
    assert pctsp.read(SAME["X and Y from a GIS"], metric="euclidean").coordinates[0].tolist() == [-70.25, -33.875]
    points = np.random.default_rng(1).uniform(0, 50, (20, 2))
    assert "degrees" not in told(pctsp.read("x,y\n" + "".join(f"{x:.4f},{y:.4f}\n" for x, y in points)))


@pytest.mark.parametrize(
    "source",
    [
        "name,WKT\nA,POINT (500000.5 5400000)\nB,POINT (500003.5 5400004)\n",
        'name,position\nA,"(0, 0)"\nB,"(3, 4)"\n',
        "name,WKT\nA,POINT Z (0 0 0)\nB,POINT Z (0 3 4)\n",
        "name,x_axis,y_axis\nA,0,0\nB,3,4\n",
        "2\n0 0\n3 4\n",
        "name,x,y,z\nA,0,0,0\nB,0,3,4\n",
        json.dumps(
            {
                "type": "FeatureCollection",
                "crs": {"properties": {"name": "EPSG:25832"}},
                "features": [feature("A", [0, 0]), feature("B", [3, 4])],
            }
        ).encode(),
    ],
)
def test_places_on_a_plane_or_in_space(source):
    assert pctsp.read(source).costs[0, 1] == 5


def test_the_data_of_a_place_comes_with_it():
    data = "<ExtendedData><Data name='score'><value>7</value></Data>"
    data += "<Data name='Phone'><value>01</value></Data></ExtendedData>"
    line = "<Placemark><name>Road</name><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark>"
    instance = pctsp.read(KML.format(PLACEMARKS.replace("<Point>", data + "<Point>") + line))
    assert (instance.prizes.tolist(), instance.columns) == ([7] * 3, {"Phone": ("01",) * 3})
    assert "lines or shapes were left out: 'Road'" in told(instance)


BAD = [
    (
        '<!DOCTYPE gpx [<!ENTITY a "aaaa">]>\n<gpx><wpt lat="1" lon="2"><name>&a;</name></wpt></gpx>',
        "declares entities",
    ),
    ('<!DOCTYPE kml [<!ENTITY a SYSTEM "absent.txt">]>\n<kml>&a;</kml>', "declares entities"),
    (GPX.format(WAYPOINTS)[:-30], "line 4: this is not valid XML"),
    (GPX.format('<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk>'), "only a track"),
    (GPX.format(WAYPOINTS.replace("-34.175000", "134")), "point 3, column C: the latitude of 'Cedar' is 134"),
    (
        "name,lat,lon\nA,50°61'N,8\n",
        "line 2, column B: the latitude of 'A' is \"50°61'N\", which is not a number of degrees",
    ),
    ("name,lat,lon\nA,50°N,8°O\n", "marked O, which may be east or west"),
    ("name,lat,lon\nA,139.7,35.7\nB,135.5,34.7\n", "latitude and longitude may be swapped"),
    (
        "name,Latittude,Longitude\nA,1,2\n",
        "line 1, column B: no column is named latitude, but one is 'Latittude'; did you mean",
    ),
    ("name,x,y,price,rating\nA,0,0,12,4.5\n", "'price', 'rating' could each be the prize"),
]


@pytest.mark.parametrize(("source", "message"), BAD, ids=range(len(BAD)))
def test_a_bad_place_is_refused(source, message):
    assert message in refusal(source)


def test_a_misspelt_header_that_is_not_needed_gets_a_notice():
    assert "'Penality' is not used; did you mean 'penalty'?" in told(pctsp.read("x,y,Penality\n0,0,1\n1,1,2\n"))


TOWNS = [["name", "lat", "lon", "prize"], *([f"T{at}", 52 + at / 10, 5 + at % 2 / 10, at] for at in range(5))]


def towns_with(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [*TOWNS[:3], *rows, *TOWNS[3:]])


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (towns_with(["Odd", 0, 0, 9]), "zero"),
        (towns_with(["Odd", 5.1, 52.2, 9]), "far"),
        (workbook(hidden=[4], A=[*TOWNS[:3], ["Odd", 52.15, 5, 9], *TOWNS[3:]]), "hidden"),
        (ods([*TOWNS[:3], ["Odd", 52.15, 5, 9], *TOWNS[3:]], hidden=[4]), "hidden"),
    ],
    ids=range(4),
)
def test_a_row_that_may_be_no_data_is_named_and_can_be_left_out(source, reason):
    assert f"'Odd'. They are kept; leave_out='{reason}' drops them." in told(pctsp.read(source))
    for choice in (reason, ["Odd"]):
        assert pctsp.read(source, leave_out=choice) == pctsp.read(towns_with())
        assert "Left out: 'Odd'" in told(pctsp.read(source, leave_out=choice))


def test_rows_with_no_place_are_refused_until_they_are_left_out():
    source = towns_with(["Lost", "", "", 1], ["Unknown", "#N/A", "#N/A", "?"])
    assert "drops the rows with no place: 'Lost', 'Unknown'" in refusal(source)
    assert pctsp.read(source, leave_out="unplaced") == pctsp.read(towns_with())


def test_a_last_row_of_sums_is_no_node_whatever_it_is_called():
    instance = pctsp.read(towns_with() + "Yhteensä,,,10\n")
    assert (instance.size, "'Yhteensä'" in told(instance)) == (5, True)
