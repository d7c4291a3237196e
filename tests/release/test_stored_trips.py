"""What release 0.2.0 stored opens whole. That release wrote the files in `0.2.0/`, and they never change."""

import contextlib
import json
import shutil

import pytest

import pctsp
from pctsp.classroom.challenge import Challenge, Stage
from pctsp.classroom.links import NoSuchLink
from pctsp.classroom.store import ClassroomStore
from pctsp.notebook.archive import unpack_document
from pctsp.notebook.cell import KINDS
from pctsp.ui.server.server import Server
from pctsp.workers.settings import Settings
from pctsp.workspace.experiment import Experiment
from tests.release.trips import CHANGE, FOLDER, RECTANGLE, STUDENTS, TRIP_EDITS, TRIPS, VISITOR, WAITING_EDITS
from tests.support import optimum

EXPORT = json.loads((FOLDER / "notebook.json").read_text())
CODES = json.loads((FOLDER / "codes.json").read_text())
INSTANCE_FILES = sorted(path.name for name in TRIPS for path in FOLDER.glob(f"{name}.*"))
SALES = TRIPS["sales"]


def holds(now, stored):
    """Whether all that was stored is still there. A later release may add keys."""
    if isinstance(stored, dict):
        return all(key in now and holds(now[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(now) == len(stored) and all(map(holds, now, stored))
    return now == stored


@pytest.fixture
def home(tmp_path, monkeypatch):
    """The folder of a server's files, as the release left it."""
    monkeypatch.setenv("PCTSP_HOME", str(shutil.copytree(FOLDER, tmp_path / "released")))
    return tmp_path / "released"


@pytest.fixture(params=["store", "store after a write", "export", "export of the store"])
def notebook(request, home):
    stored = pctsp.Notebook()
    if request.param == "store after a write":
        stored.delete(stored.keep("scrap", {}))
    if request.param.startswith("store"):
        return stored
    imported = pctsp.Notebook(home / "imported.sqlite")
    imported.merge(FOLDER / "notebook.json" if request.param == "export" else stored.to_json())
    return imported


@pytest.fixture
def links(home):
    with contextlib.closing(ClassroomStore(home / "classroom.sqlite")) as store:
        yield store


@pytest.mark.parametrize("file", INSTANCE_FILES)
def test_a_trip_opens_with_its_units_and_columns(file):
    read, trip = pctsp.read(FOLDER / file), TRIPS[file.partition(".")[0]]
    assert (read, read.units, read.columns) == (trip, trip.units, trip.columns)


@pytest.mark.parametrize("file", [file for file in INSTANCE_FILES if not file.endswith(".csv")])
def test_a_trip_that_uses_nothing_new_is_written_as_before(file, tmp_path):
    pctsp.write(TRIPS[file.partition(".")[0]], tmp_path / file)
    assert (tmp_path / file).read_bytes() == (FOLDER / file).read_bytes()


@pytest.mark.parametrize("suffix", ["json", "csv", "tour", "xlsx", "gpx", "geojson"])
def test_a_tour_file_opens_as_the_best_tour(suffix):
    parts = pctsp.evaluate(SALES, pctsp.read_tour(SALES, FOLDER / f"sales-result.{suffix}"))
    assert parts.feasible
    assert parts.objective == pytest.approx(optimum(SALES))


def test_a_notebook_keeps_every_field_of_every_entry_and_of_every_kind_of_cell(notebook):
    now = json.loads(notebook.to_json())
    (document,), (stored,) = now["documents"], EXPORT["documents"]
    assert holds(now["entries"], EXPORT["entries"])
    assert (document["title"], holds(document["cells"], stored["cells"])) == (stored["title"], True)
    assert {cell["kind"] for cell in stored["cells"]} == set(KINDS)


def test_a_notebook_keeps_its_solves_with_their_instances_and_edits(notebook):
    solves = {entry.title: entry for entry in notebook.entries() if entry.kind == "solve"}
    for name, trip in TRIPS.items():
        entry, edits = solves[f"Best of {name}"], {"sales": TRIP_EDITS, "waiting": WAITING_EDITS}.get(name, [])
        base = notebook.base(entry)
        assert (base, base.units, base.columns, list(entry.edits)) == (trip, trip.units, trip.columns, edits)
        assert entry.result.objective == pytest.approx(optimum(notebook.instance(entry)))


def test_a_notebook_keeps_its_experiment(notebook):
    (entry,) = (entry for entry in notebook.entries() if entry.kind == "experiment")
    experiment = Experiment.from_entry(notebook, entry)
    assert (experiment.missing(), len(experiment.rows)) == ([], 8)
    assert holds(json.loads(json.dumps(experiment.results.to_body(experiment.name)))["rows"], entry.body["rows"])


def test_a_notebook_still_gives_its_reports(home):
    for text in (pctsp.Notebook().to_html(), pctsp.Notebook().to_jupyter()):
        assert all(words in text for words in ("Findings", "Best of roads", "Knaresborough", "A cut", "21.5"))


def test_the_store_keeps_a_deleted_document(home):
    documents = pctsp.Notebook().documents
    documents.restore("deleted-document")
    assert [cell.body["text"] for cell in documents.cells("deleted-document")] == ["In a deleted document"]


def test_a_visitor_finds_their_open_work_under_their_link(home):
    server = Server()
    server.pool = None
    workspace = server.workspace_for(VISITOR)
    assert workspace.instance == pctsp.edited(SALES, TRIP_EDITS)
    assert (workspace.instance.units["money"], workspace.instance.columns) == ("€", SALES.columns)
    assert workspace.history.reset().edits() == tuple(TRIP_EDITS[:1])
    assert workspace.history.redo().edits() == (*TRIP_EDITS, *CHANGE)
    assert workspace.settings == Settings("bc", 7, 3, {"combs": "none"})
    assert workspace.result.objective == pytest.approx(optimum(workspace.instance))


def test_the_links_keep_their_owner_and_what_they_offer(links, home):
    assert {link.code for link in links.links_of("alone")} == set(CODES.values()) - {CODES["withdrawn"]}
    with pytest.raises(NoSuchLink, match="withdrawn"):
        links.link(CODES["withdrawn"])
    shared = links.content(CODES["instance"])
    assert (shared.instance, shared.result.objective) == (SALES, pytest.approx(optimum(SALES)))
    lesson = links.content(CODES["lesson"])
    assert (lesson.instance, lesson.lesson) == (RECTANGLE, {"lesson": "model", "on": "mine", "step": "2"})
    student = pctsp.Notebook(home / "student.sqlite")
    copy = unpack_document(student.store, links.content(CODES["document"]).document)
    assert [cell.kind for cell in student.documents.cells(copy)] == [
        cell["kind"] for cell in EXPORT["documents"][0]["cells"]
    ]


@pytest.mark.parametrize("stage", [Stage.OPEN, Stage.REVEALED])
def test_a_challenge_keeps_its_stage_and_its_tours(links, stage):
    challenge = Challenge.load(links, CODES[f"{stage} challenge"])
    state = challenge.state()
    assert (challenge.instance, state.stage) == (RECTANGLE, stage)
    assert pctsp.evaluate(RECTANGLE, challenge.best).objective == optimum(RECTANGLE)
    assert {each.nickname: list(each.tour[1:]) for each in state.submissions} == STUDENTS


def test_an_open_challenge_knows_its_students_and_the_nickname_that_was_removed(links):
    challenge = Challenge.load(links, CODES["open challenge"])
    challenge.hand_in("the secret of student =Bo <b>", "Bo", STUDENTS["Ada"])
    assert [(each.nickname, each.attempts) for each in challenge.state().submissions] == [("Ada", 1), ("Bo", 2)]
    with pytest.raises(pctsp.InputError, match="removed this nickname"):
        challenge.hand_in("the secret of student Rude", "Rude", [1, 2])
