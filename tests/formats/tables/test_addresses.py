"""Sheets of addresses in the invented town."""

import csv
import io

import numpy as np
import pytest
import xlsxwriter

import pctsp
from pctsp import InputError
from pctsp.formats.account import account_of
from pctsp.formats.located_sheet import sheet_with_coordinates
from tests.streets.town import HOUSES, at

PLACES = [at(*HOUSES[house]) for house in (("Mill Street", "1"), ("Müllerstraße", "2"), ("Church Street", "3"))]
SHEETS = {
    "name,street,town,prize\nA,1 Mill St,Exampleton,0\nB,Muellerstr. 2,Upper Sample,5\nC,3 Church St,,7\n": "A",
    "Firma;Straße;Nr.;PLZ;Ort;Gewinn\nA;Mill St;1;1234;Exampleton;0\nB;Müllerstr.;2;1299;Upper Sample;5\n"
    "C;Church St;3;1234;Exampleton;7\n": "A",
    "Clients\n\nRue;Code postal;Valor\n1 Mill St;1234;0\n2 Müllerstr;1299;5\n3 Church St;1234;7\n": "1 Mill St",
    "Dirección,Número,Ciudad,Premio\nMill St,1,Exampleton,0\nMüllerstr,2,Upper Sample,5\nChurch St,3,,7\n": "Mill St 1",
    "Email address,Billing address,Delivery address,Value\na@x.test,7 Mill St,1 Mill St,0\n"
    'b@x.test,7 Mill St,"Müllerstr. 2\n1299 Upper Sample",5\nc@x.test,7 Mill St,3 Church St,7\n': "a@x.test",
    "Customer,Address 1,Address 2,City,Zip,Country,Prize\nA,1 Mill St,Apt 2,Exampleton,1234,CH,0\n"
    "B,Rose House,2 Müllerstr,Upper Sample,,,5\nC,3 Church St,,,1234,,7\n": "A",
    "addr:street,addr:housenumber,addr:city\nMill St,1.0,Exampleton\nMüllerstr,2.0,\nChurch St,3.0,\n": "Mill St 1",
    "Address\n1 Mill St, Exampleton\nMüllerstr. 2, 1299\n3 Church St\n": "1 Mill St, Exampleton",
    "Mill St 1, 1234 Exampleton\nMüllerstr. 2, 1299 Upper Sample\nChurch St 3\n": "Mill St 1, 1234 Exampleton",
    f"name,address,lat,lon\nA,7 Mill St,{PLACES[0][0]},{PLACES[0][1]}\nB,Müllerstr. 2,,\nC,3 Church St,,\n": "A",
    f'name,address,coordinates\nA,,"{PLACES[0][0]}, {PLACES[0][1]}"\nB,Müllerstr. 2,\nC,3 Church St,\n': "A",
}
TROUBLE = "name,address,prize\nA,1 Mill St,0\nB,Nowhere Lane 4,5\nC,99 Church St,7\nD,,2\n"


@pytest.mark.parametrize(("sheet", "first_label"), SHEETS.items(), ids=range(len(SHEETS)))
def test_a_sheet_opens_at_its_houses_and_again_from_its_download(town_file, sheet, first_label):
    account = account_of(sheet, geocoder=town_file)
    assert not account.error
    instance = account.instance
    assert instance.coordinates == pytest.approx(np.array(PLACES), abs=1e-6)
    assert (instance.metric, instance.labels[0]) == ("great_circle", first_label)
    assert instance.columns["address match"][-1] == "house"
    assert any("Church St" in cells[-1] for cells in instance.columns.values())
    again = pctsp.read(sheet_with_coordinates(account))
    assert again.coordinates == pytest.approx(instance.coordinates)
    assert (again.labels, again.prizes.tolist()) == (instance.labels, instance.prizes.tolist())


def test_a_workbook_finds_its_sheet_of_addresses_and_routes_it(town):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        book.add_worksheet("Notes").write_column(0, 0, ["Please read"] * 20)
        sheet = book.add_worksheet("Stops")
        for row, cells in enumerate([("Street", "No", "Postcode"), ("Mill St", 1, 1234), ("Mill St", 3, 1234)]):
            sheet.write_row(row, 0, cells)
    instance = pctsp.read(stream, streets=town)
    assert instance.labels == ("Mill St 1", "Mill St 3")
    assert instance.costs[0, 1] == pytest.approx(0.4, abs=0.02)


def test_without_a_source_the_error_says_what_to_give():
    for sheet in list(SHEETS)[:8] + list(SHEETS)[-2:]:
        account = account_of(sheet)
        assert "streets=FILE" in account.error
        assert "geocoder=" in account.error
        assert account.needs_geocoder
        assert account.matches[-1].chosen is None


def test_a_table_that_needs_no_lookup_is_read_as_ever():
    towns = pctsp.read("town,street,lat,lon\nA,Mill St 1,46,8\nB,Mill St 2,46.1,8\n", geocoder="no such file.pbf")
    assert (towns.labels, list(towns.columns)) == (("A", "B"), ["street"])
    account = account_of("town,street,prize\nA,Mill St 1,0\nB,Mill St 2,4\n", costs=",A,B\nA,0,3\nB,3,0\n")
    assert (account.instance.labels, account.needs_geocoder, account.matches) == (("A", "B"), False, [])
    for costs in (
        "Street\n0 1 2\n1 0 3\n2 3 0\n",
        "Address,City,A,B,C\n1 Oak St,X,0,1,2\n2 Oak St,X,1,0,3\n3 Oak St,X,2,3,0\n",
    ):
        assert pctsp.read(costs).costs[1, 2] == 3
    assert pctsp.read("start,end,street,town,km\nA,B,Mill St,X,2\nB,C,Elm St,X,3\nA,C,Oak St,X,4\n").size == 3


def test_a_row_with_no_match_stops_the_reading_until_it_is_picked_or_left_out(town_file):
    account = account_of(TROUBLE, geocoder=town_file)
    assert "line 3, column B: the address 'Nowhere Lane 4' of 'B' was not found" in account.error
    assert [own.sureness for own in account.matches] == ["house", "not found", "street", "not found"]
    assert not account.needs_geocoder
    without = pctsp.read(TROUBLE, geocoder=town_file, **account.remedies[0].arguments)
    assert without.labels == ("A", "C")
    assert any("'C', '99 Church St'" in notice and "no number 99" in notice for notice in without.notices)
    assert without.columns["address match"][1].startswith("street: ")
    picks = {"Nowhere Lane 4": (46.2, 8.2), "99 Church St": (46.3, 8.3)}
    picked = account_of(TROUBLE, geocoder=town_file, places=picks, leave_out="D").instance
    assert picked.coordinates[1:].tolist() == [[46.2, 8.2], [46.3, 8.3]]
    assert list(picked.columns["address match"]) == ["house", "picked", "picked"]
    assert not any("Check the address" in notice for notice in picked.notices)
    assert "not on the globe" in account_of(TROUBLE, places={"1 Mill St": (91, 0)}).error


def test_equally_good_matches_are_named_and_a_column_is_offered_for_the_town(tmp_path):
    pytest.importorskip("osmium")
    from tests.streets.addresses.atlas import write_atlas

    sheet, atlas = "name,street,area\nA,Hauptstr. 5,Altdorf\nB,Hauptstr. 1,Neuhausen\n", write_atlas(tmp_path / "a.pbf")
    account = account_of(sheet, geocoder=atlas)
    assert "several equally good matches: 'Hauptstraße 5, Altdorf', 'Hauptstraße 5, Neuhausen am See'" in account.error
    assert account.remedies[1].words == "Take area as the town"
    assert pctsp.read(sheet, geocoder=atlas, **account.remedies[1].arguments).size == 2


def test_the_download_keeps_every_cell_and_runs_no_formula(town_file):
    sheet = "name;address;prize;note\n=1+1;1 Mill St;1.250;-5\n@B;Nowhere 1;2,5;+41 1\n# budget: 30\n"
    account = account_of(sheet, geocoder=town_file, places={"Nowhere 1": (-33.5, -70.125)})
    download = sheet_with_coordinates(account)
    rows = list(csv.reader(io.StringIO(download.decode("utf-8-sig")), delimiter=";"))
    assert rows[1][:4] == ["'=1+1", "1 Mill St", "1.250", "-5"]
    assert rows[2] == ["'@B", "Nowhere 1", "2,5", "'+41 1", "-33,5000000", "-70,1250000", "picked"]
    again = pctsp.read(download)
    assert (again.labels, again.prizes.tolist(), again.budget) == (("=1+1", "@B"), [1250, 2.5], 30)
    with pytest.raises(InputError, match="no addresses"):
        sheet_with_coordinates(account_of("x,y\n0,0\n1,1\n"))
