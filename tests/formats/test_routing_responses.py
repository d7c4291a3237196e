"""A service's response is matched with the nodes, and one that cannot be their costs is refused."""

import json
from math import inf

import numpy as np
import pytest

import pctsp
from tests.formats.helpers import refusal, told

# Four places in one town, 110 m to 700 m apart. The service moves each some 10 m north, onto a road.
NAMES = ["Bank", "Opera", "Post office", "Café"]
PLACES = [(43.735, 7.421), (43.737, 7.427), (43.738, 7.427), (43.740, 7.425)]
COSTS = np.array([[0, 440, 620, 600], [450, 0, 180, 730], [630, 190, 0, 670], [610, 740, 680, 0]])
TABLE = "name,lat,lon\n" + "".join(f"{name},{lat},{lon}\n" for name, (lat, lon) in zip(NAMES, PLACES, strict=True))
ADDRESSES = ["Bank, 1 Main St, Monaco", "Opera, Monaco", "Post Office, 3 Hill Rd, Monaco", "Cafe, 98000 Monaco"]
IN_ORDER, OTHER_ORDER = [0, 1, 2, 3], [0, 2, 3, 1]


def waypoints(nodes, key):
    return [{"location": [PLACES[node][1], PLACES[node][0] + 0.0001], key: 11.1} for node in nodes]


def osrm(origins, destinations):
    ends = {"sources": waypoints(origins, "distance"), "destinations": waypoints(destinations, "distance")}
    return {"code": "Ok", "durations": COSTS[np.ix_(origins, destinations)].tolist()} | ends


def open_route_service(origins, destinations):
    ends = {"sources": origins, "destinations": destinations}
    ends = {key: waypoints(nodes, "snapped_distance") for key, nodes in ends.items()}
    return {"durations": COSTS[np.ix_(origins, destinations)].tolist(), "metadata": {"service": "matrix"}} | ends


def valhalla(origins, destinations):
    cells = [
        [{"from_index": i, "to_index": j, "time": int(COSTS[a, b])} for j, b in enumerate(destinations)]
        for i, a in enumerate(origins)
    ]
    ends = {"sources": origins, "targets": destinations}
    ends = {key: [{"lat": PLACES[at][0] + 0.0001, "lon": PLACES[at][1]} for at in nodes] for key, nodes in ends.items()}
    return {"sources_to_targets": cells} | ends


def google_matrix(origins, destinations):
    rows = [[{"status": "OK", "duration": {"value": int(COSTS[a, b])}} for b in destinations] for a in origins]
    return {
        "status": "OK",
        "origin_addresses": [ADDRESSES[node] for node in origins],
        "destination_addresses": [ADDRESSES[node] for node in destinations],
        "rows": [{"elements": row} for row in rows],
    }


def google_routes(origins, destinations):
    elements = [
        {"originIndex": i, "destinationIndex": j, "distanceMeters": int(COSTS[a, b]), "duration": f"{COSTS[a, b]}s"}
        for i, a in enumerate(origins)
        for j, b in enumerate(destinations)
    ]
    return [{key: value for key, value in element.items() if value} for element in elements]


def saved(response):
    return json.dumps(response).encode()


WITH_PLACES = [osrm, open_route_service, valhalla, google_matrix]


@pytest.mark.parametrize("service", WITH_PLACES)
@pytest.mark.parametrize("order", [IN_ORDER, OTHER_ORDER, [3, 2, 1, 0]])
def test_rows_are_matched_with_the_nodes_within_one_town(service, order):
    instance = pctsp.read(TABLE, costs=saved(service(order, order)))
    assert instance.costs.tolist() == COSTS.tolist()
    assert ("matched with the nodes" in told(instance)) == (order != IN_ORDER)
    assert "check" not in told(instance)


@pytest.mark.parametrize("service", WITH_PLACES)
def test_a_response_may_hold_more_places_than_the_table(service):
    table = TABLE.replace("Opera,43.737,7.427\n", "")
    instance = pctsp.read(table, costs=saved(service(OTHER_ORDER, OTHER_ORDER)))
    assert instance.costs.tolist() == COSTS[np.ix_([0, 2, 3], [0, 2, 3])].tolist()


@pytest.mark.parametrize("service", [osrm, open_route_service, valhalla])
def test_a_response_for_other_places_is_refused(service):
    response = saved(service(OTHER_ORDER, OTHER_ORDER))
    assert "no place of its own for 'Café'" in refusal(TABLE.replace("43.74,7.425", "43.734,7.42"), costs=response)
    assert "no place of its own" in refusal(TABLE.replace("43.", "48."), costs=response)


def test_addresses_in_another_order_that_do_not_all_fit_are_refused():
    table = TABLE.replace("Bank", "Home").replace("Café", "Bar")
    assert "addresses in another order" in refusal(table, costs=saved(google_matrix(OTHER_ORDER, OTHER_ORDER)))
    assert pctsp.read(table, costs=saved(google_matrix(IN_ORDER, IN_ORDER))).costs.tolist() == COSTS.tolist()


def test_a_place_with_no_road_takes_the_row_that_is_left():
    response = open_route_service(OTHER_ORDER, OTHER_ORDER)
    response["sources"][1] = response["destinations"][1] = None
    assert pctsp.read(TABLE, costs=saved(response)).costs.tolist() == COSTS.tolist()


@pytest.mark.parametrize("service", [*WITH_PLACES, google_routes])
@pytest.mark.parametrize(("origins", "destinations"), [([0, 1], [2, 3]), ([0, 1, 3], [0, 2, 3])])
def test_origins_that_are_not_the_destinations_are_refused(service, origins, destinations):
    assert "the origins are not the destinations" in refusal(saved(service(origins, destinations)))


def test_a_place_that_was_moved_far_is_named_with_the_distance():
    table = TABLE.replace("43.74,7.425", "44.74,7.425")  # one degree of latitude is 111 km
    for service, key in ((osrm, "distance"), (open_route_service, "snapped_distance")):
        response = service(OTHER_ORDER, OTHER_ORDER)
        response["sources"][2][key] = 111_180
        assert "'3' by 111 km" in told(pctsp.read(saved(response)))
        instance = pctsp.read(table, costs=saved(response))
        assert instance.costs.tolist() == COSTS.tolist()
        assert (told(instance).count("111 km"), "'Café' by 111 km" in told(instance)) == (1, True)
    assert "'Café' by 111 km" in told(pctsp.read(table, costs=saved(valhalla(OTHER_ORDER, OTHER_ORDER))))


@pytest.mark.parametrize(("there", "back", "cost"), [(-0.1, 0.1, 0), (-3.2, 800, 0), (-1, 1, 0), (-1, 800, inf)])
def test_a_cost_that_rounding_took_below_zero_is_zero(there, back, cost):
    response = {"code": "Ok", "distances": [[0, there, 900], [back, 0, 900], [900, 900, 0]]}
    assert pctsp.read(saved(response)).costs[0, 1] == cost


def test_a_cost_well_below_zero_is_refused():
    assert "the cost from 1 to 2 is -50" in refusal(saved({"code": "Ok", "durations": [[0, -50], [50, 0]]}))


@pytest.mark.parametrize(
    "response",
    [
        {"code": "TooBig", "message": "Too many"},
        {"error": {"code": 6004, "message": "Too many"}, "info": {"engine": {"version": "9"}, "timestamp": 1}},
        {"error": "Too many"},
        {"error_code": 150, "error": "Too many", "status_code": 400, "status": "Bad Request"},
        {"message": "Too many", "hints": [{"message": "Too many"}]},
        {"status": "MAX_ELEMENTS_EXCEEDED", "error_message": "Too many", "rows": [], "origin_addresses": []},
        {"error": {"code": 400, "message": "Too many", "status": "INVALID_ARGUMENT", "details": [{"reason": "x"}]}},
        [{"error": {"code": 400, "message": "Too many", "status": "INVALID_ARGUMENT"}}],
        [{"originIndex": 1, "duration": "5s"}, {"error": {"code": 429, "message": "Too many"}}],
        [{"destinationIndex": 0, "status": {"code": 3, "message": "Too many"}}],
    ],
)
def test_an_error_is_given_in_the_words_of_the_service(response):
    assert "Too many" in refusal(saved(response))
    assert "Too many" in refusal(TABLE, costs=saved(response))


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"status": {}},
        {"duration": "0s"},
        {"condition": "ROUTE_NOT_FOUND"},
        {"condition": "ROUTE_NOT_FOUND", "duration": "0s", "distanceMeters": 0},
        {"condition": 2},
        {"condition": "ROUTE_EXISTS", "status": {"code": 13}},
    ],
)
@pytest.mark.parametrize("measure", ["distance", "duration"])
def test_no_route_of_the_routes_api_is_no_free_leg(fields, measure):
    response = google_routes(IN_ORDER, IN_ORDER)
    response[1] = {"destinationIndex": 1} | fields
    assert pctsp.read(saved(response), columns={"cost": measure}).costs[0].tolist() == [0, inf, 620, 600]


def test_an_omitted_distance_is_zero_only_for_a_route_that_takes_no_time():
    response = google_routes(IN_ORDER, IN_ORDER)
    response[1] = {"destinationIndex": 1, "condition": "ROUTE_EXISTS", "duration": "0s"}
    response[2] = {"destinationIndex": 2, "condition": "ROUTE_EXISTS", "duration": "620s"}
    assert pctsp.read(saved(response)).costs[0].tolist() == [0, 0, inf, 600]


@pytest.mark.parametrize("fields", [{}, {"duration": {"value": 0}}, {"duration": None}])
def test_no_route_of_the_distance_matrix_is_no_free_leg(fields):
    response = google_matrix(IN_ORDER, IN_ORDER)
    response["rows"][0]["elements"][1] = {"status": "ZERO_RESULTS"} | fields
    instance = pctsp.read(saved(response))
    assert (instance.costs[0].tolist(), "ZERO_RESULTS" in told(instance)) == ([0, inf, 620, 600], True)
