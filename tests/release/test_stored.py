"""What release 0.1.0 stored opens whole. That release wrote the files in `0.1.0/`, and they never change."""

import csv
import json
import shutil

import pytest

import pctsp
from pctsp.notebook.entry import Entry
from pctsp.workers.solving import Settings
from pctsp.workspace.experiment import Experiment
from pctsp.workspace.workspace import Caps, Workspace
from tests.cli.command import run
from tests.release.contents import FOLDER, INSTANCES, LONG_NOTE, LONG_TITLE, PCTSP_EDITS, TSPPP_EDITS
from tests.support import optimum

DELETED_ID = "1075ed458e614358b4189d053e55d1aa"
EXPORT = json.loads((FOLDER / "notebook.json").read_text())
INSTANCE_FILES = sorted(path.name for name in INSTANCES for path in FOLDER.glob(f"{name}.*"))
OPEN_EDITS = [pctsp.Edit.min_prize(45), *PCTSP_EDITS[:2]]
SOLVES = [  # oldest first
    ("plane", []),
    ("plane", PCTSP_EDITS),
    ("priority", TSPPP_EDITS),
    ("one-way", []),
    ("globe", []),
    ("one-way", [pctsp.Edit.min_prize("100%")]),
    ("plane", OPEN_EDITS),
]


@pytest.fixture
def store(tmp_path):
    return pctsp.Notebook(shutil.copy(FOLDER / "notebook.sqlite", tmp_path))


@pytest.fixture(params=["store", "store after a write", "export", "export of the store"])
def notebook(request, store):
    if request.param == "store after a write":
        store.delete(store.keep("scrap", {}))
    if request.param.startswith("store"):
        return store
    imported = pctsp.Notebook()
    imported.merge(FOLDER / "notebook.json" if request.param == "export" else store.to_json())
    return imported


@pytest.mark.parametrize("file", INSTANCE_FILES)
def test_an_instance_file_opens_as_it_was_written(file):
    assert pctsp.read(FOLDER / file) == INSTANCES[file.partition(".")[0]]


@pytest.mark.parametrize("file", [file for file in INSTANCE_FILES if not file.endswith(".csv")])
def test_an_instance_that_uses_nothing_new_is_written_as_before(file, tmp_path):
    pctsp.write(INSTANCES[file.partition(".")[0]], tmp_path / file)
    assert (tmp_path / file).read_bytes() == (FOLDER / file).read_bytes()


@pytest.mark.parametrize("name", ["plane", "priority"])
def test_a_result_file_opens_and_keeps_its_fields(name, tmp_path):
    instance, stored = INSTANCES[name], json.loads((FOLDER / f"{name}-result.json").read_text())
    heading = ("format", "version", "instance", "problem", "labels")
    result = pctsp.Result.from_dict({key: value for key, value in stored.items() if key not in heading})
    assert result.objective == pytest.approx(optimum(instance))
    for suffix in ("json", "tour", "csv"):
        pctsp.write_tour(instance, result, tmp_path / f"result.{suffix}")
    assert json.loads((tmp_path / "result.json").read_text()).items() >= stored.items()
    assert (tmp_path / "result.tour").read_text() == (FOLDER / f"{name}-result.tour").read_text()
    before, now = (
        list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
        for path in (FOLDER / f"{name}-result.csv", tmp_path / "result.csv")
    )
    assert [{column: row[column] for column in before[0]} for row in now[: len(before)]] == before


def test_a_notebook_keeps_every_field_of_every_entry(notebook):
    expected = [Entry(**fields | {"instances": tuple(fields["instances"])}) for fields in EXPORT["entries"]]
    assert notebook.entries() == expected
    assert (expected[-1].title, expected[-1].note) == (LONG_TITLE, LONG_NOTE)


def test_a_notebook_keeps_its_solves_with_their_instances_and_edits(notebook):
    solves = [entry for entry in reversed(notebook.entries()) if entry.kind == "solve"]
    for entry, (name, edits) in zip(solves, SOLVES, strict=True):
        instance = notebook.instance(entry)
        assert (notebook.base(entry), list(entry.edits)) == (INSTANCES[name], edits)
        assert instance == pctsp.edited(INSTANCES[name], edits)
        assert entry.result.objective == pytest.approx(optimum(instance))
        assert entry.result.to_dict().items() >= entry.body["result"].items()
    assert notebook.instance(solves[4]).name == "Globe, renamed"


def test_a_notebook_keeps_its_experiment(notebook):
    (entry,) = (entry for entry in notebook.entries() if entry.kind == "experiment")
    experiment = Experiment.from_entry(notebook, entry)
    assert experiment.missing() == []
    assert len(experiment.rows) == 12
    for row, stored in zip(experiment.rows, entry.body["rows"], strict=True):
        assert {field: getattr(row, field) for field in stored} == stored


def test_a_notebook_still_gives_its_reports(store):
    for text in (store.to_html(), store.to_jupyter()):
        assert "Globe, renamed" in text
        assert "Two problems" in text
        assert "<b>whatever" not in text


def test_the_store_keeps_a_deleted_entry_and_what_was_open(store):
    workspace = Workspace(None, "me", store, Caps())
    assert workspace.instance == pctsp.edited(INSTANCES["plane"], OPEN_EDITS)
    assert workspace.history.redo().edits() == (*OPEN_EDITS, PCTSP_EDITS[2])
    assert workspace.settings == Settings("bc", 7, 3, {"combs": "none"})
    assert workspace.result.objective == pytest.approx(optimum(workspace.instance))
    store.restore(Entry(kind="solve", body={}, id=DELETED_ID))
    (restored,) = (entry for entry in store.entries() if entry.title == "Deleted")
    assert store.instance(restored) == INSTANCES["rounded"]


def test_a_runs_file_is_continued_without_repeating_or_changing_a_run(tmp_path):
    path = shutil.copy(FOLDER / "runs.csv", tmp_path)
    files = FOLDER / "plane.json", FOLDER / "priority.json"
    done = run("compare", *files, "--methods", "bc,tabu:iterations=50", "--seeds", 2, "--time-limit", 5, "--out", path)
    assert done.returncode == 0, done.stderr
    assert "priority" in done.stdout
    assert (tmp_path / "runs.csv").read_bytes() == (FOLDER / "runs.csv").read_bytes()
