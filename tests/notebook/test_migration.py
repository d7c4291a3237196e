import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from pctsp import Edit, Notebook, edited
from pctsp.notebook.typing_log import TypingLog
from tests.notebook.samples import TRIP
from tests.release.contents import FOLDER
from tests.support import ROOT

FROZEN = Path(__file__).parent / "frozen"
# Stops at the migration's last statement, with its tables made and nothing committed.
STALLING_MIGRATION = """
import sqlite3, sys, time, pctsp
connect = sqlite3.connect
def stall(statement):
    if statement.startswith("PRAGMA user_version ="):
        print("migrating", flush=True)
        time.sleep(600)
def watched(*arguments, **options):
    db = connect(*arguments, **options)
    db.set_trace_callback(stall)
    return db
sqlite3.connect = watched
pctsp.Notebook(sys.argv[1]).add_text("Never stored")
"""


@pytest.fixture
def released(tmp_path):
    return Notebook(shutil.copy(FOLDER / "notebook.sqlite", tmp_path))


def contents(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone(), list(db.iterdump())


def test_reading_leaves_a_released_store_as_it_is_and_the_first_write_keeps_a_copy(released, tmp_path):
    entries = released.entries()
    released.to_json()
    assert released.store.path.read_bytes() == (FOLDER / "notebook.sqlite").read_bytes()
    released.add_text("Written since")
    assert contents(released.store.path)[0] == (3,)
    assert contents(tmp_path / "notebook.v1.sqlite") == contents(FOLDER / "notebook.sqlite")
    assert released.entries() == entries
    assert all(words in released.to_jupyter() for words in ("Written since", "Globe, renamed"))


def test_a_store_of_version_2_is_copied_with_its_mode_and_keeps_its_cells(tmp_path):
    notebook = Notebook(shutil.copy(FROZEN / "notebook-2.sqlite", tmp_path / "notebook.sqlite"))
    notebook.store.path.chmod(0o600)
    cells, entries, backup = notebook.documents.cells("main"), notebook.history(), tmp_path / "notebook.v2.sqlite"
    notebook.store.set_upload(b"kept")
    assert (contents(notebook.store.path)[0], contents(backup)) == ((3,), contents(FROZEN / "notebook-2.sqlite"))
    assert backup.stat().st_mode == notebook.store.path.stat().st_mode
    assert (notebook.documents.cells("main"), notebook.history()) == (cells, entries)


@pytest.mark.parametrize("name", ["notebook-3.sqlite", "notebook-3.json"])
def test_version_3_stays_readable(name, tmp_path):
    if name.endswith("sqlite"):
        notebook = Notebook(shutil.copy(FROZEN / name, tmp_path))
        assert (notebook.store.upload(), TypingLog(notebook.store.path).last_number("page")) == (b"name,x,y", 7)
    else:
        (notebook := Notebook()).merge(FROZEN / name)
    text, _, change = notebook.documents.cells("main")
    assert (text.body, change.body["budget_change"]) == ({"text": "An hour more"}, 1)
    assert notebook.instance(notebook.entries()[0]) == edited(TRIP, [Edit.distance_unit("mi")])


def test_a_kill_in_the_middle_of_the_migration_leaves_version_1_whole(released, tmp_path):
    command = [sys.executable, "-c", STALLING_MIGRATION, released.store.path]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline().strip() == b"migrating"
        writer.kill()
    assert (tmp_path / "notebook.sqlite-journal").exists()  # the transaction had begun to write
    assert contents(released.store.path) == contents(FOLDER / "notebook.sqlite")
    released.add_text("Stored")
    assert [cell.body["text"] for cell in released.documents.cells("main")] == ["Stored"]
    assert contents(tmp_path / "notebook.v1.sqlite") == contents(FOLDER / "notebook.sqlite")
