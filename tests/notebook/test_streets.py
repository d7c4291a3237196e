"""A notebook of a trip on real streets, opened where there is no engine."""

import json
from types import SimpleNamespace

import pytest

import pctsp
from pctsp.classroom.content import document_without_ways
from pctsp.notebook.archive import pack_document, unpack_document
from pctsp.notebook.new_cells import found_cell, instance_cell
from pctsp.notebook.views.cells import cell_view, instance_reader
from pctsp.notebook.views.ways import fetch_ways
from pctsp.plots.maps.ways import UNKNOWN_WAY
from pctsp.ui.notebook.editing import Editor
from pctsp.ui.notebook.instance_form import shown_values
from tests.on_streets import NEW_SHOP, lose_the_engine, town_trip


@pytest.fixture(scope="module")
def exported(town, tmp_path_factory):
    notebook, trip = pctsp.Notebook(tmp_path_factory.mktemp("streets") / "sent.sqlite"), town_trip(town)
    result = pctsp.solve(pctsp.edited(trip, [NEW_SHOP]))
    notebook.documents.create("Town", [instance_cell(trip, [NEW_SHOP]), found_cell(trip, [NEW_SHOP], result)], "town")
    return notebook.to_json()


@pytest.fixture
def received(exported, monkeypatch, tmp_path):
    lose_the_engine(monkeypatch, tmp_path)
    notebook = pctsp.Notebook(tmp_path / "received.sqlite")
    notebook.merge(exported.encode())
    return notebook


def layers(view):
    return {trace.get("name") for trace in view.charts[0].figure["data"]}


def test_the_cells_and_the_report_show_the_tour_along_its_streets(received):
    trip, solve = (cell_view(cell, received.store.instance) for cell in received.documents.cells("town"))
    assert "Travel is by car on the streets of town.osm.pbf." in trip.remarks
    assert "New shop" in solve.answer
    assert "Visited" in layers(solve)
    assert UNKNOWN_WAY not in layers(solve)
    report = received.to_html(document="Town")
    assert "OpenStreetMap contributors" in report
    assert UNKNOWN_WAY not in report


def test_the_jupyter_export_adds_the_stop_again_and_solves(received):
    names = {}
    for cell in json.loads(received.to_jupyter(document="Town"))["cells"]:
        if cell["cell_type"] == "code":
            exec(cell["source"], names)
    assert [result.objective for result in names["results"]] == [10 + 20 + 30 + 40 + 90]


def test_the_form_has_a_margin_in_place_of_a_speed(received):
    editor, (cell, _) = Editor(SimpleNamespace(notebook=received), "town"), received.documents.cells("town")
    assert "speed" not in shown_values(editor.form(cell))
    editor.enter(cell.id, "margin", "25")
    changed, base = editor.cell(cell.id), editor.base(cell)
    assert shown_values(editor.form(changed))["margin"] == "25%"
    assert pctsp.edited(base, changed.edits()).times == pytest.approx(1.25 * pctsp.edited(base, cell.edits()).times)


def test_a_document_without_its_results_keeps_the_added_stop_and_no_way_of_a_tour(received):
    packed = document_without_ways(pack_document(received.store, "town", with_results=False))
    assert "polyline" not in packed
    cell, _ = received.documents.cells(unpack_document(received.store, packed))
    assert cell_view(cell, received.store.instance).figures["All prizes"] == "190"


def test_an_open_page_draws_the_ways_that_were_stored_after_it_read_the_instance(town, tmp_path):
    notebook, trip = pctsp.Notebook(tmp_path / "open.sqlite"), town_trip(town)
    new = found_cell(trip, [], pctsp.break_even(trip, 1))
    trip.streets.known.shapes.clear()
    notebook.documents.create("Town", [new])
    read = instance_reader(notebook.store)
    assert UNKNOWN_WAY in layers(cell_view(new.cell, read))
    fetch_ways(trip, new.cell.question)
    notebook.store.add([], [trip])
    assert UNKNOWN_WAY not in layers(cell_view(new.cell, read))
