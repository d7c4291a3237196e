import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import pctsp
from pctsp import Edit, Notebook
from pctsp.problem.result import Progress
from pctsp.workers import solving
from pctsp.workers.pool import Pool
from pctsp.workers.solving import Settings
from pctsp.workspace.upload import Upload, named_file
from pctsp.workspace.work import MOST_EARLIER
from pctsp.workspace.workspace import Caps, Workspace
from tests.support import optimum, worth
from tests.waiting import PATIENCE
from tests.workers import jobs

SMALL = pctsp.generate("uniform", 7)


@pytest.fixture(scope="module")
def pool():
    pool = Pool(1, grace=0.5)
    yield pool
    pool.close()


@pytest.fixture
def workspace(pool):
    workspace = Workspace(pool, "me", Notebook(), Caps(seconds=60, nodes=100))
    workspace.open(SMALL)
    return workspace


def catch_up(workspace):
    while (awaited := workspace.keep_up()) is not None:
        assert awaited.job.wait(PATIENCE)


def test_a_newer_edit_cancels_the_older_solve_and_no_result_crosses_over(workspace, pool):
    catch_up(workspace)
    blocker = jobs.submit(pool, "other", jobs.until_stopped)
    workspace.edit(Edit.penalties({1: 5000}))
    older = workspace.keep_up()
    workspace.edit(Edit.forbid(2))
    assert (older.job.wait(PATIENCE), workspace.result, workspace.change()) == (True, None, None)
    pool.stop(blocker)
    catch_up(workspace)
    change, edits = workspace.change()
    assert (change.before.objective, change.after.objective) == (optimum(SMALL), optimum(workspace.instance))
    assert len(edits) == len(workspace.notebook.entries()) == 2
    workspace.go_to(workspace.history.undo())
    assert workspace.result is None
    catch_up(workspace)
    assert workspace.result.objective == optimum(pctsp.edited(SMALL, [Edit.penalties({1: 5000})]))


def test_a_new_workspace_is_laid_out_as_the_last_was_left(workspace, pool):
    workspace.choose(Settings("bc", 1000, 7))
    for edit in (Edit.remove(3), Edit.depot(1)):
        workspace.edit(edit)
        catch_up(workspace)
    workspace.go_to(workspace.history.undo())
    again = Workspace(pool, "me", Notebook(), workspace.caps)
    assert (again.history, again.settings, again.result) == (workspace.history, Settings("bc", 60, 7), workspace.result)
    assert again.keep_up() is None


def test_naming_a_currency_lets_a_solve_go_on(workspace, pool):
    blocker = jobs.submit(pool, "other", jobs.until_stopped)
    workspace.solve()
    solving = workspace.solving
    workspace.set_up(Edit.units({"money": "£"}))
    workspace.revise(replace(workspace.history, base=SMALL.replace(units={"money": "€"})))
    assert (workspace.solving, solving.job.stop_wanted) == (solving, False)
    pool.stop(blocker)
    assert solving.job.wait(PATIENCE)
    assert workspace.result.objective == optimum(SMALL)


def test_two_servers_on_one_notebook_build_on_each_other(workspace, pool):
    other = Workspace(pool, "me", Notebook(), workspace.caps)
    workspace.edit(Edit.forbid(1))
    other.edit(Edit.forbid(2))
    with pytest.raises(pctsp.InputError, match="Another tab"):
        workspace.go_to(workspace.history.undo())
    assert workspace.instance.forbidden == (1, 2)


def test_edited_work_outlasts_any_number_of_instances_that_are_only_looked_at(workspace, pool):
    workspace.edit(Edit.forbid(1))
    edited = workspace.work.id
    for seed in range(MOST_EARLIER + 3):
        for _click in range(2):
            workspace.open(pctsp.generate("uniform", 5, seed))
    again = Workspace(pool, "me", Notebook(), workspace.caps)
    assert len({work.key for work in again.earlier}) == len(again.earlier) == MOST_EARLIER
    for _click in range(2):
        again.return_to(edited)
    assert (again.instance, len(again.history.steps)) == (SMALL.replace(forbidden=[1]), 1)


def test_work_that_a_stricter_server_cannot_open_is_kept_for_a_later_one(workspace, pool):
    strict = Workspace(pool, "me", Notebook(), Caps(nodes=6))
    strict.open(pctsp.generate("uniform", 5))
    later = Workspace(pool, "me", Notebook(), Caps())
    later.return_to(workspace.work.id)
    assert later.instance == SMALL


def test_an_upload_is_stored_with_its_corrections_and_its_second_file(workspace, pool):
    options = {"columns": {"prize": 1}, "costs": named_file("roads.csv", b"from,to,km\nA,B,2\nB,C,3\nA,C,4\n")}
    upload = Upload("stops.csv", b"name,worth\nA,0\nB,7\nC,9\n", options, SMALL.fingerprint, options)
    workspace.keep_uploads(upload)
    instance = Workspace(pool, "me", Notebook(), workspace.caps).upload.account.instance
    assert (instance.prizes.tolist(), instance.costs[0].tolist()) == ([0, 7, 9], [0, 2, 4])


def test_the_first_format_of_a_workspace_still_opens(pool, tmp_path):
    notebook = Notebook(shutil.copy(Path(__file__).parents[1] / "notebook" / "frozen" / "notebook-1.sqlite", tmp_path))
    workspace = Workspace(pool, "me", notebook, Caps())
    assert (workspace.instance.size, len(workspace.history.steps), len(workspace.history.undone)) == (6, 10, 1)


def test_the_first_format_of_earlier_work_and_of_an_upload_still_opens(pool, tmp_path):
    notebook = Notebook(shutil.copy(Path(__file__).with_name("open-work-3.sqlite"), tmp_path))
    workspace = Workspace(pool, "me", notebook, Caps())
    assert (workspace.instance.prizes.tolist(), workspace.instance.costs[0].tolist()) == ([0, 7, 9], [0, 2, 4])
    assert workspace.upload.account.instance == workspace.instance
    assert workspace.work.remembered == {"own tour": "A > C\n"}
    workspace.return_to(workspace.earlier[0].id)
    assert (workspace.instance.name, workspace.instance.prizes.tolist()) == ("Before", [0, 8])


def test_work_is_stored_again_as_the_frozen_sample_has_it(pool, tmp_path):
    notebook = Notebook(shutil.copy(Path(__file__).with_name("open-work-3.sqlite"), tmp_path))
    _, frozen = notebook.store.workspace()
    Workspace(pool, "me", notebook, Caps()).choose(Settings(seed=99))
    _, stored = notebook.store.workspace()
    changed = {"settings": None, "revision": None}
    assert stored["settings"]["seed"] == 99
    assert json.dumps(stored | changed) == json.dumps(frozen | changed)


@pytest.mark.parametrize("damage", [{"steps": 3}, {"opened": "noon"}, {"earlier": [{}]}, {"settings": {"speed": 1}}])
def test_damaged_work_is_reported_and_a_sample_opens(workspace, pool, damage):
    store = workspace.notebook.store
    store.set_workspace(SMALL, store.workspace()[1] | damage)
    again = Workspace(pool, "me", Notebook(), Caps())
    assert "The work that was open is damaged" in again.save_errors["workspace"]
    assert again.instance != SMALL


@pytest.mark.slow
def test_a_killed_solve_keeps_its_best_tour(pool, monkeypatch):
    tour = list(range(7))
    progress = Progress(0.1, "Searching", tour, worth(SMALL, tour), 1)
    submit = pool.submit

    def submit_deaf(job):
        job.function, job.arguments, job.deadline = jobs.deaf, (progress,), 0.1
        submit(job)

    monkeypatch.setattr(pool, "submit", submit_deaf)
    run = solving.Solving(pool, "me", SMALL, Settings())
    assert run.job.wait(PATIENCE)
    assert (run.result.tour, run.result.objective, run.result.stop_reason) == (tour, worth(SMALL, tour), "stopped")


def test_the_hosts_cap_on_size_leaves_the_workspace_as_it_was(workspace):
    with pytest.raises(pctsp.InputError, match="at most 100"):
        workspace.open(pctsp.generate("uniform", 101))
    assert workspace.instance == SMALL


def test_an_entry_whose_edits_shrank_a_large_instance_is_not_reopened(workspace):
    large, edits = pctsp.generate("uniform", 101), [Edit.remove(5)]
    entry = workspace.notebook.add(large, pctsp.solve(pctsp.edited(large, edits), time_limit=0.1), edits)
    with pytest.raises(pctsp.InputError, match="101 nodes"):
        workspace.reopen(entry)
    assert workspace.instance == SMALL


def test_solving_works_without_a_notebook(pool, tmp_path):
    (tmp_path / "file").touch()
    workspace = Workspace(pool, "me", Notebook(tmp_path / "file" / "notebook.sqlite"), Caps())
    workspace.open(SMALL)
    catch_up(workspace)
    assert workspace.result.objective == optimum(SMALL)
    assert "cannot be written" in workspace.save_errors["result"]
    workspace.open(pctsp.generate("uniform", 5))
    workspace.return_to(workspace.earlier[0].id)
    assert workspace.instance == SMALL
