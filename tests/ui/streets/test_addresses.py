"""A sheet of addresses on the Solve page, and the search for a stop by its name."""

import pytest

from pctsp.streets.routers.embedded import EmbeddedRouter
from pctsp.ui.streets import sources
from tests.streets.servers import stand_in
from tests.streets.town import HOUSES, SHOPS, at
from tests.ui.streets.steps import correct, finish, name_server, opened, town_sheet, use_path

SURE = "Customer,Street,Town,Prize,Last year\nOffice,1 Harbour Street,Exampleton,0,0\nAsh,6 market st,Exampleton,50,7\n"


def found(text, town):
    return use_path(opened(text), town, "Find them in", "Find the addresses")


def house(street, number):
    return pytest.approx(at(*HOUSES[street, number]), abs=1e-6)


def test_sure_addresses_open_on_streets_and_a_new_place_asks_for_its_row_and_column(town, monkeypatch):
    tab = found(SURE + "Elm,2 School Street,Exampleton,50,7\n", town)
    assert tab.instance.coordinates[1].tolist() == house("Market Street", "6")
    assert tab.instance.costs[0, 1] == pytest.approx(1.6, abs=0.02)
    table, asked = EmbeddedRouter.table, []

    def counted_table(router, origins, destinations, mode, watch):
        asked.append((len(origins), len(destinations)))
        return table(router, origins, destinations, mode, watch)

    monkeypatch.setattr(EmbeddedRouter, "table", counted_table)
    tab = correct(tab.restarted(), "Column E", "Prize")
    assert (tab.instance.prizes.tolist(), asked) == ([0, 7, 7], [])
    tab.session.memory["matches are open"] = True
    tab.run()
    tab.choose("Address", "Ash")
    tab.enter("Or search for another spelling", "2 Harbour Street")
    finish(tab).app.radio[0].set_value(0)
    tab.run()
    tab.press("Use this place")
    assert finish(tab).instance.coordinates[1].tolist() == house("Harbour Street", "2")
    assert (tab.instance.costs[0, 1], asked) == (pytest.approx(0.2, abs=0.02), [(1, 3), (2, 1)])


def test_a_file_waits_for_each_doubtful_or_unplaced_row_also_after_a_restart(town):
    rows = "Birch,99 Church Street,Exampleton,5,5\nCedar,3 Nowhere Road,Atlantis,5,5\nFir,8 Lost Lane,Atlantis,5,5\n"
    tab = found(SURE + rows, town)
    tab.choose("Address", "Cedar")
    tab.press("Leave out this row")
    tab = tab.restarted()
    assert ("Check 2 of the 4 addresses" in tab.words, tab.instance.name) == (True, "villages")
    tab.choose("Address", "Fir")
    tab.press("Leave out this row")
    assert ("no number 99" in tab.words, tab.instance.name) == (True, "villages")
    tab.press("Use this place")
    assert finish(tab).instance.labels == ("Office", "Ash", "Birch")


def test_a_sheet_that_lacks_only_some_coordinates_names_those_rows_and_can_do_without_them():
    tab = opened("name,street,town,lat,lon\nOffice,,,46.1,8.1\nAsh,6 Market Street,Exampleton,,\nElm,,,46.11,8.1\n")
    assert "Only these rows have no coordinates: Ash." in tab.words.replace("'", "")
    tab.press("Leave out the rows with no place")
    assert tab.instance.labels == ("Office", "Elm")


def test_nominatim_is_sent_only_the_addresses_and_is_not_needed_again():
    def nominatim(request):
        number, _, street = request.query["q"].partition(",")[0].partition(" ")
        address = {"house_number": number, "road": street.title().replace("St", "Street", street.endswith(" st"))}
        place = {"lat": "46.1", "lon": f"8.1{number}", "display_name": number, "place_rank": 30}
        return 200, [place | {"address": address | {"town": "Exampleton"}}]

    with stand_in(nominatim) as server:
        tab = opened(SURE)
        name_server(tab, server.url, label="Find them in")
        assert "of each of the 2 addresses" in tab.words
        assert server.requests == []
        tab.press("Send, and find")
        assert finish(tab).instance.coordinates.tolist() == [[46.1, 8.11], [46.1, 8.16]]
    assert [request.query["q"] for request in server.requests] == [
        "1 Harbour Street, Exampleton",
        "6 market st, Exampleton",
    ]
    sources._geocoders.clear()
    assert correct(tab.restarted(), "Column E", "Prize").instance.prizes.tolist() == [0, 7]


def test_a_stop_is_added_by_its_name_with_its_hours_in_one_step(town):
    tab = use_path(opened(town_sheet()), town)
    tab.go("What-if")
    tab.pick("Add")
    tab.field("Find a place").set_value("cafe zoe")
    tab.press("Search")
    finish(tab).press("Café Zoë")
    east, north, _, hours = SHOPS["Café Zoë"]
    assert (tab.instance.labels[3], len(tab.workspace.history.steps)) == ("Café Zoë", 1)
    assert tab.instance.coordinates[3].tolist() == pytest.approx(at(east, north), abs=1e-6)
    assert tab.instance.costs[0, 3] == pytest.approx(1.35, abs=0.02)
    assert hours.endswith(tab.instance.hours[3][-11:])
