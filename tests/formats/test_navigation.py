"""Addresses, phone numbers, and the links that open a stop or a route. No link is ever requested."""

import numpy as np
import pytest

import pctsp
from pctsp.formats.tours.contacts import contacts_of, phone_numbers
from pctsp.formats.tours.navigation import Navigation
from tests.phone import AWKWARD, TOUR, TRIP, UNDER_WAY, nodes_in, places_in


def routes(instance, tour=TOUR, most=3):
    navigation = Navigation(instance, tour)
    return [[nodes_in(part.link) for part in navigation.route(day, most)] for day in range(instance.days)]


def by_address(addresses):
    return pctsp.Instance(np.ones((len(addresses), len(addresses))), columns={"Address": addresses})


def test_a_long_day_is_split_into_parts_that_join_up():
    assert routes(TRIP) == [[[0, 1, 2, 3, 4], [4, 5, 6, 0]], [[0, 7, 8, 0]]]
    assert routes(TRIP, most=9) == [[[0, 1, 2, 3, 4, 5, 6, 0]], [[0, 7, 8, 0]]]
    assert [part.title for part in Navigation(TRIP, TOUR).route(0)] == ["Stops 1 to 4", "Stops 5 to 6 and back"]


def test_an_open_day_does_not_return_and_an_empty_day_has_no_route():
    assert routes(TRIP.replace(end="any"), [0, 0, 7, 8]) == [[], [[0, 7, 8]]]
    assert routes(TRIP.replace(end=9), [0, 9, 0, 7, 9]) == [[[0, 9]], [[0, 7, 9]]]


def test_a_trip_under_way_goes_on_from_the_last_stop_made():
    assert routes(UNDER_WAY) == [[[2, 3, 4, 5, 6], [6, 0]], [[0, 7, 8, 0]]]
    assert [part.title for part in Navigation(UNDER_WAY, TOUR).route(0)] == ["Stops 3 to 6", "The way back"]
    assert routes(TRIP.replace(done=TOUR[1:-1])) == [[], [[7, 8, 0]]]
    assert "no stop left" in Navigation(TRIP.replace(end="any", done=TOUR[1:]), TOUR).why_no_route()


@pytest.mark.parametrize(("speed", "mode"), [(4.5, "walking"), (15, ""), (50, "driving")])
def test_the_travel_mode_follows_from_the_speed(speed, mode):
    link = Navigation(TRIP.replace(times=None, speed=speed), TOUR).route(0)[0].link
    assert link.partition("&travelmode=")[2] == mode


def test_degrees_are_plain_decimals():
    instance = pctsp.Instance(coordinates=[(-1e-9, 100), (0.00001, 350)], metric="great_circle")
    assert places_in(Navigation(instance, [0, 1]).route(0)[0].link) == ["0,100", "0.00001,-10", "0,100"]


def test_an_address_stays_one_place_whatever_its_text():
    instance = by_address(AWKWARD)
    (part,) = Navigation(instance, range(9)).route(0, 9)
    expected = [text.replace("|", " ").replace("\n", ", ") for text in AWKWARD]
    assert places_in(part.link) == [*expected, expected[0]]
    assert part.link.isascii()


def test_long_addresses_make_more_parts_and_never_a_link_that_is_too_long():
    addresses = [f"{'東' * 70}{node}" for node in range(7)]
    parts = Navigation(by_address(addresses), range(7)).route(0, 9)
    assert max(len(part.link) for part in parts) <= 2048
    assert [place for part in parts for place in places_in(part.link)[:-1]] == addresses


def test_a_route_never_skips_a_stop_that_has_no_place():
    navigation = Navigation(by_address(["1 High Street", "", "3 Low Road"]), [0, 1, 2])
    assert (navigation.route(0), navigation.google_link(1), navigation.geo_link(1)) == ([], "", "")
    assert navigation.why_no_route() == "A route needs the address of every stop, and node 2 has none."
    assert "has neither" in Navigation(pctsp.generate("uniform", 4), [0, 1]).why_no_route()


@pytest.mark.parametrize(
    ("columns", "address", "phones"),
    [
        ({"Postcode": "LS6", "Town": "Leeds", "Address": "1 Mill Lane"}, "1 Mill Lane, Leeds, LS6", []),
        ({"Address line 1": "Unit 2", "Address line 2": "Mill Lane", "Zip code": "02"}, "Unit 2, Mill Lane, 02", []),
        ({"Straße": "Ring 1", "PLZ": "010", "Ort": "Au", "Telefon": "1"}, "Ring 1, Au, 010", ["Telefon"]),
        ({"addr:street": "Mill Lane", "addr:housenumber": "4", "contact:phone": "1"}, "4 Mill Lane", ["contact:phone"]),
        ({"Street Address": "1 Quay, Hull", "City": "Hull", "Téléphone": "1"}, "1 Quay, Hull", ["Téléphone"]),
        ({"Email address": "a@b", "IP address": "1", "Town size": "big", "Hotel": "1", "Country": "UK"}, "", []),
    ],
)
def test_the_address_and_the_phone_are_found_by_their_headers(columns, address, phones):
    (contact,) = contacts_of(pctsp.Instance([[0]], columns={header: [cell] for header, cell in columns.items()}))
    assert (contact.address, list(contact.phones)) == (address, phones)


@pytest.mark.parametrize(
    ("cell", "links"),
    [
        ("0113 496 0000", ["tel:01134960000"]),
        ("+44 (0)113 496 0000", ["tel:+441134960000"]),
        ("(202) 555-0100 ext. 12", ["tel:2025550100;ext=12"]),
        ("030/23125 000", ["tel:03023125000"]),
        ("0113 496 0000/0113 496 0001; ask for Ann", ["tel:01134960000", "tel:01134960001"]),
        ("０３-００００-００００", ["tel:0300000000"]),
        ("javascript:alert(1)", []),
        ("none", []),
    ],
)
def test_a_phone_link_has_only_the_number(cell, links):
    assert [number.link for number in phone_numbers(cell)] == links
