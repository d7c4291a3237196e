"""Lists of connections from GIS and routing programs, and the tables of routing services."""

import itertools
import json
from math import inf

import pytest

import pctsp
from tests.formats.helpers import refusal, told, workbook

NAMES = ["Ash", "Birch", "Cedar", "Dale"]
COSTS = [[0, 10, 14, 12], [11, 0, 9, 15], [14, 8, 0, 11], [12, 15, 13, 0]]
PLACES = [(60.0, 10.0), (60.0, 10.4), (60.15, 10.0), (60.15, 10.4)]
PAIRS = list(itertools.permutations(range(4), 2))


def listed(header, row, pairs=PAIRS):
    lines = [
        row.format(a=NAMES[i], b=NAMES[j], i=i + 1, j=j + 1, far=j + 5, cost=COSTS[i][j], n=n)
        for n, (i, j) in enumerate(pairs, 1)
    ]
    return "\n".join([header, *lines]).lstrip() + "\n"


LISTS = {
    "QGIS": listed("InputID,TargetID,Distance", "{i},{j},{cost}"),
    "QNEAT3": listed("origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost", "{i},{j},1,2,3,{cost}"),
    "ArcMap": listed(
        "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_Minutes", "{n},{a} - {b},{i},{far},1,{cost}"
    ),
    "ArcGIS Pro": listed(
        "OriginOID,DestinationOID,DestinationRank,Total_Kilometers,Total_TravelTime,Shape_Length",
        "{i},{j},1,{cost},7,0.3",
    ),
    "a near table": listed("OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK", "{n},{i},{j},{cost},1"),
    "pgRouting's matrix": listed(
        " start_vid | end_vid | agg_cost\n-----------+---------+---------", " {i} | {j} | {cost}"
    )
    + "(12 rows)\n",
    "OSMnx": listed("u,v,key,osmid,oneway,length", "{i},{j},0,9{n},True,{cost}"),
    "numbered ends": listed("city1;city2;miles", "{a};{b};{cost}"),
    "lettered ends": listed("Point A,Point B,Drive time,Toll", "{a},{b},{cost} min,2"),
    "start and end": listed("start,end,distance", "{a},{b},{cost}"),
    "with the places of the ends": listed(
        "from,from_lat,from_lon,to,to_lat,to_lon,km", "{a},60.{i},10.{i},{b},60.{j},10.{j},{cost}"
    ),
    "any headings": listed("Lähtö,Määränpää,Matka", "{a},{b},{cost}"),
    "any headings over numbers": listed("p,q,w", "{i},{j},{cost}"),
    "no header": listed("", "{i} {j} {cost}"),
    "counts first": listed("4 12", "{i} {j} {cost}"),
    "with its diagonal": listed(
        "from_id,to_id,travel_time", "{i},{j},{cost}", list(itertools.product(range(4), repeat=2))
    ),
    "JSON records": json.dumps([{"from": NAMES[i], "to": NAMES[j], "km": COSTS[i][j]} for i, j in PAIRS]) + "\n",
}


@pytest.mark.parametrize("table", LISTS.values(), ids=LISTS)
def test_a_list_opens_alone_and_as_the_costs_of_a_table(table):
    assert pctsp.read(table).costs.tolist() == COSTS
    nodes = "id,name,prize\n" + "".join(f"{at},{name},1\n" for at, name in enumerate(NAMES, 1))
    assert pctsp.read(nodes, costs=table).costs.tolist() == COSTS


def test_of_several_costs_one_is_taken_and_the_others_are_named():
    table = listed("stop1,stop2,distance_km,duration_min", "{a},{b},{cost},{n}")
    assert pctsp.read(table).units == {"distance": "km"}
    assert "is its 'distance_km'; columns={'cost': ...} takes 'duration_min' instead" in told(pctsp.read(table))
    for options in ({"columns": {"cost": "duration_min"}}, {"budget": "2 h"}):
        assert pctsp.read(table, **options).costs[0].tolist() == [0, 1, 2, 3]
    assert pctsp.read(table, budget="2 h").budget == 120


@pytest.mark.parametrize(
    "marks", [("yes", "no", "-1"), ("FT", "", "TF"), ("F", "B", "T"), ("1", "0", "-1"), ("1", "2", "reverse")]
)
def test_one_way_marks(marks):
    table = "source,target,length,oneway\nA,B,1,{}\nB,C,2,{}\nA,C,3,{}\n".format(*marks)
    assert pctsp.read(table).costs.tolist() == [[0, 1, inf], [inf, 0, 2], [3, 2, 0]]
    assert "line 2, column D: the one-way mark is 'perhaps'" in refusal(table.replace(f"1,{marks[0]}", "1,perhaps"))


def test_the_way_back_has_its_own_cost_and_a_negative_one_closes_it():
    table = "id,source,target,cost,reverse_cost,cost_s,reverse_cost_s\n"
    table += "1,1,2,4,6,40,60\n2,2,3,5,-5,50,-50\n3,1,3,-1,7,-1,70\n"
    assert pctsp.read(table).costs.tolist() == [[0, 4, inf], [6, 0, 5], [7, inf, 0]]
    assert pctsp.read(table, columns={"cost": "cost_s"}).costs.tolist() == [[0, 40, inf], [60, 0, 50], [70, inf, 0]]


def test_of_parallel_roads_the_cheapest_counts():
    instance = pctsp.read("from,to,km\nA,B,9\nA,B,4\nA,B,\nB,C,5\n")
    assert instance.costs.tolist() == [[0, 4, inf], [4, 0, 5], [inf, 5, 0]]
    assert "parallel" in told(instance)


STOPS = "name,lat,lon,prize\nHome,50.0,8.0,0\nFarm,50.1,8.1,100\n"
ROADS = "from,to,km,x1,y1,x2,y2\nHome,Cross,5,8.0,50.0,8.0,50.1\nCross,Farm,7,8.0,50.1,8.1,50.1\n"


def test_places_that_are_not_nodes_are_junctions_with_shortest_paths():
    instance = pctsp.read(STOPS, costs=ROADS, shortest_paths=True, cost_per_unit=0.5)
    assert (instance.size, instance.costs[0, 1], instance.distances([0, 1]).tolist()) == (2, 6, [12, 12])
    assert [instance.place_labels[place] for place in instance.way(0, 1)] == ["Home", "Cross", "Farm"]
    assert instance.place_points[2].tolist() == [8.0, 50.1]
    assert "there is no node 'Cross'; if it is a junction to pass through" in refusal(STOPS, costs=ROADS)
    assert "did you mean 'Farm'?" in refusal(STOPS, costs="from,to,km\nHome,Farn,3\n")


def test_a_network_may_have_more_junctions_than_an_instance_has_nodes():
    roads = "source,target,cost\n" + "".join(f"{place},{place + 1},1\n" for place in range(7000))
    assert pctsp.read("id,prize\n7000,0\n1,5\n", costs=roads, shortest_paths=True).costs[0, 1] == 6999


def test_a_sheet_of_costs_may_be_labelled_by_id():
    stops = [["id", "lat", "lon"], *([100 + at, *place] for at, place in enumerate(PLACES))]
    matrix = [["", *range(100, 104)], *([100 + at, *row] for at, row in enumerate(COSTS))]
    assert pctsp.read(workbook(Stops=stops, Sheet2=matrix)).costs.tolist() == COSTS


GAPPED = [[None if (i, j) == (0, 2) else cost for j, cost in enumerate(row)] for i, row in enumerate(COSTS)]
SECONDS = [[cost and 60 * cost for cost in row] for row in GAPPED]
WAYPOINTS = [{"name": "High St", "location": [lon, lat]} for lat, lon in PLACES]
POINTS = [{"lat": lat, "lon": lon} for lat, lon in PLACES]
CELLS = [
    [{"distance": GAPPED[i][j], "time": SECONDS[i][j], "from_index": i, "to_index": j} for j in range(4)]
    for i in range(4)
]


def google_element(i, j):
    if GAPPED[i][j] is None:
        return {"status": "ZERO_RESULTS"}
    return {
        "distance": {"text": "1 mi", "value": GAPPED[i][j]},
        "duration": {"text": "", "value": SECONDS[i][j]},
        "status": "OK",
    }


def route_element(i, j):
    fields = {"originIndex": i, "destinationIndex": j, "distanceMeters": GAPPED[i][j]}
    found = {"duration": f"{SECONDS[i][j]}s", "condition": "ROUTE_EXISTS"}
    return {key: value for key, value in fields.items() if value} | (
        {"condition": "ROUTE_NOT_FOUND"} if GAPPED[i][j] is None else found
    )


RESPONSES = {
    "OSRM": (
        {"code": "Ok", "distances": GAPPED, "durations": SECONDS, "sources": WAYPOINTS, "destinations": WAYPOINTS},
        "m",
    ),
    "OpenRouteService": (
        {"distances": GAPPED, "durations": SECONDS, "sources": WAYPOINTS, "metadata": {"query": {"units": "km"}}},
        "km",
    ),
    "Valhalla": ({"sources_to_targets": CELLS, "sources": POINTS, "targets": POINTS, "units": "miles"}, "mi"),
    "an older Valhalla": ({"sources_to_targets": CELLS, "sources": [POINTS], "targets": [POINTS]}, "km"),
    "a concise Valhalla": (
        {"sources_to_targets": {"distances": GAPPED, "durations": SECONDS}, "units": "kilometers"},
        "km",
    ),
    "Google": (
        {
            "origin_addresses": NAMES,
            "destination_addresses": NAMES,
            "status": "OK",
            "rows": [{"elements": [google_element(i, j) for j in range(4)]} for i in range(4)],
        },
        "m",
    ),
    "Google Routes": ([route_element(i, j) for i in (3, 0, 2, 1) for j in (1, 0, 3, 2)], "m"),
}


@pytest.mark.parametrize(("response", "unit"), RESPONSES.values(), ids=RESPONSES)
def test_the_table_of_a_routing_service(response, unit):
    data = json.dumps(response).encode()
    instance, timed = (pctsp.read(data, columns={"cost": measure}) for measure in ("distance", "duration"))
    expected = [[inf if cost is None else cost for cost in row] for row in GAPPED]
    assert (instance.costs.tolist(), instance.units) == (expected, {"distance": unit})
    assert ((timed.costs / 60).tolist(), timed.units) == (expected, {"distance": "s"})
    assert "durations are not used" in told(instance)
    assert (pctsp.read(data, speed="50 km/h").costs == instance.costs).all()
    assert (pctsp.read(data, budget="8 h").costs == timed.costs).all()
    if "sources" in response:
        assert instance.coordinates.tolist() == list(map(list, PLACES))


def test_a_response_is_matched_with_the_nodes_by_their_places():
    order = [2, 0, 3, 1]
    nodes = "name,lat,lon\n" + "".join(f"{NAMES[at]},{PLACES[at][0] + 0.001},{PLACES[at][1]}\n" for at in order)
    response = json.dumps({"code": "Ok", "durations": COSTS, "sources": WAYPOINTS}).encode()
    instance = pctsp.read(nodes, costs=response, budget="1 min")
    assert (instance.costs.tolist(), instance.budget) == ([[COSTS[i][j] for j in order] for i in order], 60)


@pytest.mark.parametrize(
    ("response", "message"),
    [
        ({"code": "NoTable", "message": "No route found"}, "error message, not a table: NoTable No route found"),
        ({"status": "REQUEST_DENIED", "rows": [], "error_message": "Bad key"}, "REQUEST_DENIED Bad key"),
        ({"code": "Ok", "durations": COSTS[:1]}, "from 1 origins to 4 destinations"),
        ({"code": "Ok", "durations": COSTS, "sources": WAYPOINTS, "destinations": WAYPOINTS[::-1]}, "origins are not"),
        ({"sources_to_targets": [[{"time": 1}]]}, "does not have the documented fields"),
    ],
)
def test_a_response_without_a_square_table_is_refused(response, message):
    assert message in refusal(json.dumps(response).encode())


def test_a_chosen_cost_is_looked_for_only_in_the_list():
    roads = [["From town", "To town", "Road km", "Drive time"], ["Ash", "Birch", 4, 9]]
    book = workbook(Stops=[["name", "x", "y"], ["Ash", 0, 0], ["Birch", 1, 1]], Roads=roads)
    table = "".join(",".join(map(str, row)) + "\n" for row in roads)
    for source in (book, table):
        assert pctsp.read(source, columns={"cost": "Drive time"}).costs[0, 1] == 9
    assert "there is no column 'Drive tim' for the cost" in refusal(table, columns={"cost": "Drive tim"})


def test_names_that_look_alike_stay_apart_with_a_notice():
    roads = "from,to,km\nYard,Mill,4\nMill,FARM,5\nFarm,Yard,6\n"
    alone = pctsp.read(roads)
    assert alone.labels == ("Yard", "Mill", "FARM", "Farm")
    assert "Names that look alike are separate places: 'FARM', 'Farm'" in told(alone)
    matched = pctsp.read("name,prize\nYard,0\nMill,1\nFarm,2\n", costs=roads)
    assert matched.costs.tolist() == [[0, 4, 6], [4, 0, 5], [6, 5, 0]]
    assert "look alike" not in told(matched)


def test_nodes_called_i_and_j_or_x_and_y_make_no_header():
    letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    rows = "".join(f"{start},{end},{at + 1}\n" for at, (start, end) in enumerate(itertools.pairwise(letters)))
    for header in ("", "u,v,length\n"):
        instance = pctsp.read(header + rows)
        assert instance.labels == tuple(letters)
        assert instance.costs.diagonal(1).tolist() == list(range(1, 26))


@pytest.mark.parametrize(
    "text",
    [
        "fid,InputID,TargetID,Distance\n1,1,2,4\n2,1,3,6\n3,2,3,5\n",
        "City 1;City 2;Distance\n301;102;4\n301;205;6\n102;205;5\n",
        ",Von,Nach,Entfernung\n1,A,B,4\n2,A,C,6\n3,B,C,5\n",
        "7,7,0 km\n7,9,4 km\n7,12,6 km\n9,12,5 km\n",
        "u  v  length\n1  2  4\n1  3  6\n2  3  5\n\nSource: our own survey\n",
    ],
)
def test_the_ends_and_the_cost_are_found_among_columns_that_resemble_them(text):
    assert pctsp.read(text).costs.tolist() == [[0, 4, 6], [4, 0, 5], [6, 5, 0]]
