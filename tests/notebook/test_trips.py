"""A trip of several days that is under way: in the notebook's store, its exports, a frozen export and an experiment."""

import json
from pathlib import Path

import pctsp
from pctsp import Edit
from pctsp.experiments.runs_file import RunsFile, runs_csv
from pctsp.notebook.store import instance_key
from tests.analysis.days import DAY, FARM, HOME, INN, MILL
from tests.analysis.trips import TRIP, WEDNESDAY, best_trip_prize

FROZEN = Path(__file__).parent / "frozen" / "trip-3.json"
EDITS = [
    Edit.budget(4.5),
    Edit.days(3),
    Edit.appointment(INN, "10:30"),
    Edit.pin(INN, WEDNESDAY),
    Edit.limit("at most 1 stop a day"),
    Edit.done([HOME, MILL, HOME], "09:15"),
]
# The Mill has been made. On Tuesday the Shop is out of reach, and Wednesday is the Inn's.
TOURS = [[HOME, MILL], [HOME, FARM], [HOME, INN]]


def noted(path):
    notebook, trip = pctsp.Notebook(path), pctsp.edited(DAY, EDITS)
    notebook.add(DAY, pctsp.solve(trip), EDITS)
    planned = pctsp.edited(DAY, EDITS[:-1])
    notebook.add(planned, pctsp.what_if(planned, EDITS[-1:]), EDITS[-1:])
    notebook.add(DAY, list(pctsp.trade_off(trip, over="days", up_to=4)), EDITS)
    return notebook


def test_a_trip_survives_the_store_the_export_and_the_exported_code(tmp_path):
    written, trip = noted(tmp_path / "first.sqlite"), pctsp.edited(DAY, EDITS)
    for number, export in enumerate([written.to_json(), FROZEN.read_text(encoding="utf-8")]):
        assert json.loads(export)["version"] == 3
        merged = pctsp.Notebook(tmp_path / f"{number}.sqlite")
        merged.merge(export.encode())
        (entry,) = (entry for entry in merged.entries() if entry.kind == "solve")
        assert instance_key(merged.instance(entry)) == instance_key(trip)
        assert entry.result.tours == TOURS
        assert [stop.node for stop in entry.result.schedule.stops if stop.done] == [HOME, MILL]
    report = written.to_html().split("<script")[0]
    for words in ("Tuesday 2 March: Home → Farm → Home", "Earned so far", "€110 with 3 days"):
        assert words in report
    names = {}
    for cell in json.loads(written.to_jupyter())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert (names["result"].tours, names["change"].after.tours) == (TOURS, TOURS)
    assert [days for days, _ in names["curve"]] == [3, 4]


def test_an_experiment_on_several_days_is_kept_and_scored_again(tmp_path):
    results = pctsp.compare([TRIP], ["bc"], seeds=1)
    assert results.runs["objective"].to_list() == [best_trip_prize(TRIP)]
    (tmp_path / "runs.csv").write_text(runs_csv(results.records), encoding="utf-8")
    with RunsFile(tmp_path / "runs.csv") as stored:
        assert [row.tour.count(HOME) for row in stored.rows] == [3]
    notebook = pctsp.Notebook(tmp_path / "first.sqlite")
    notebook.add_experiment(results)
    other = pctsp.Notebook(tmp_path / "second.sqlite")
    other.merge(notebook.to_json().encode())
    assert [entry.kind for entry in other.entries()] == ["experiment"]
