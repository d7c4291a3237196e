import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import pctsp
from pctsp import Edit, Notebook
from pctsp.notebook.entry import folded
from tests.notebook.samples import AWKWARD, EVERY_EDIT, SHOPS
from tests.support import ROOT, optimum

FROZEN = Path(__file__).parent / "frozen"


def add(notebook, instance=SHOPS, edits=(), **more):
    return notebook.add(instance, pctsp.solve(pctsp.edited(instance, edits)), edits, **more)


@pytest.fixture
def notebook():
    notebook = Notebook()
    add(notebook, title=AWKWARD, note=AWKWARD)
    add(notebook, edits=EVERY_EDIT)
    queue = pctsp.PriorityInstance(SHOPS.costs[:2, :2], 4)
    add(notebook, queue, [Edit.position_prizes({(1, 1): 9})])
    notebook.keep("experiment", {"plan": {"seeds": 2}, "rows": [{"method": AWKWARD, "gap": 0.5}]}, [SHOPS])
    return notebook


def query(path, sql):
    with closing(sqlite3.connect(path)) as db:
        return db.execute(sql).fetchall()


def test_entries_come_back_with_each_instance_stored_once(notebook):
    again = Notebook()
    experiment, _, second, first = again.entries()
    assert (first.title, first.result.objective, again.instance(first)) == (AWKWARD, optimum(SHOPS), SHOPS)
    assert again.instance(second) == pctsp.edited(SHOPS, EVERY_EDIT)
    assert query(again.store.path, "SELECT count(*) FROM instances") == [(2,)]
    again.annotate(second, note="Why")
    again.delete(first, experiment)
    assert [entry.note for entry in notebook.entries()] == ["", "Why"]
    again.restore(first)
    assert notebook.entries()[-1] == first


def test_a_result_of_other_data_is_refused():
    with pytest.raises(pctsp.InputError, match="does not belong"):
        Notebook().add(SHOPS, pctsp.solve(SHOPS), [Edit.move(3, (0, 6))])


def test_a_burst_of_edits_is_listed_as_its_last_step():
    notebook = Notebook()
    entries = [add(notebook, edits=[Edit.prizes({1: prize})], automatic=prize > 0) for prize in range(6)]
    notebook.annotate(entries[2], title="Keep this")
    listed = [(entry.id, hidden) for entry, hidden in folded(notebook.entries())]
    assert listed == [(entries[5].id, 2), (entries[2].id, 1), (entries[0].id, 0)]


def test_export_and_import_keep_everything_and_double_nothing(notebook, tmp_path):
    other = Notebook(tmp_path / "other.sqlite")
    assert (other.merge(notebook.to_json()), other.merge(notebook.to_json())) == (4, 0)
    assert other.entries() == notebook.entries()
    assert other.instance(other.entries()[2]) == pctsp.edited(SHOPS, EVERY_EDIT)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda data: data.update(version=4), "version is '4'"),
        (lambda data: data.update(format="other"), "not an exported notebook"),
        (lambda data: data["entries"][3]["body"]["result"].update(objective=1), "entry 4: The result does not belong"),
        (lambda data: data["entries"][2].pop("body"), "entry 3: the field 'body' is missing"),
        (lambda data: data["entries"][1].update(title=7), "entry 2"),
        (lambda data: data["instances"].clear(), "entry 1"),
    ],
)
def test_a_damaged_export_is_refused_whole(notebook, tmp_path, spoil, words):
    data, other = json.loads(notebook.to_json()), Notebook(tmp_path / "other.sqlite")
    spoil(data)
    with pytest.raises(pctsp.InputError, match=words):
        other.merge(json.dumps(data).encode())
    assert other.entries() == []


@pytest.mark.parametrize("name", ["notebook-1.json", "notebook-1.sqlite"])
def test_every_released_format_still_opens(name, tmp_path):
    if name.endswith("json"):
        (notebook := Notebook()).merge(FROZEN / name)
    else:
        notebook = Notebook(shutil.copy(FROZEN / name, tmp_path))
    experiment, *solves = notebook.entries()
    assert experiment.body["rows"][0]["gap"] == 0.5
    assert [entry.result.objective for entry in solves] == pytest.approx(
        [optimum(notebook.instance(e)) for e in solves]
    )
    assert notebook.instance(solves[1]) == pctsp.edited(SHOPS, EVERY_EDIT)


def test_the_jupyter_notebook_reproduces_the_entries(notebook):
    cells, scope = json.loads(notebook.to_jupyter())["cells"], {}
    for cell in cells:
        if cell["cell_type"] == "code":
            exec(cell["source"], scope)
        else:
            assert "<img" not in cell["source"]
    recorded = [entry.result.objective for entry in reversed(notebook.entries()[1:])]
    assert [result.objective for result in scope["results"]] == pytest.approx(recorded)
    assert (scope["instance_1"], scope["rows"][0]["method"]) == (SHOPS, AWKWARD)


def test_a_kill_in_the_middle_of_a_write_leaves_the_store_whole(notebook):
    program = """
import time, pctsp
from pctsp.notebook.entry import Entry
def entries():
    yield from (Entry(kind="filler", body={"text": "x" * 10**6}) for _ in range(8))
    print("writing", flush=True)
    time.sleep(600)
pctsp.Notebook().store.add(entries(), [pctsp.generate("uniform", 9)])
"""
    before, path = notebook.entries(), notebook.store.path
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline().strip() == b"writing"
        writer.kill()
    assert path.stat().st_size > 10**6  # the unfinished write had reached the file
    assert notebook.entries() == before
    assert query(path, "PRAGMA integrity_check") == [("ok",)]
    assert query(path, "SELECT count(*) FROM instances") == [(2,)]


@pytest.mark.parametrize(("pragma", "words"), [("max_page_count = 1", "disk is full"), ("query_only = 1", "readonly")])
def test_a_full_or_read_only_disk_is_a_sentence_and_loses_nothing(notebook, monkeypatch, pragma, words):
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda *a, **k: connect(*a, **k).execute(f"PRAGMA {pragma}").connection)
    with pytest.raises(pctsp.InputError, match=f"cannot be written .*{words}"):
        add(notebook, note="x" * 10**5)
    assert len(notebook.entries()) == 4


def test_a_file_from_a_newer_version_is_left_alone(notebook):
    query(notebook.store.path, "PRAGMA user_version = 4")
    before = notebook.store.path.read_bytes()
    with pytest.raises(pctsp.InputError, match="from a newer pctsp"):
        add(notebook)
    assert notebook.store.path.read_bytes() == before
