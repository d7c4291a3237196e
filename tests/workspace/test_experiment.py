import json
import math
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

import pctsp
from pctsp.comparison import compare
from pctsp.experiments.configuration import Configuration
from pctsp.experiments.plan import BestKnown, Plan
from pctsp.experiments.results import Results
from pctsp.experiments.runs import failed
from pctsp.workers.pool import Pool
from pctsp.workspace.experiment import Experiment
from tests.support import optimum
from tests.waiting import eventually
from tests.workers.clock import PATIENT, outlast_patience

FROZEN = Path(__file__).with_name("experiment-v1.json")


@pytest.fixture(scope="module")
def pool():
    pool = Pool(1, sharing=PATIENT)
    yield pool
    pool.close()


def stored(notebook):
    return Experiment.from_entry(notebook, notebook.entries()[0])


@pytest.mark.slow
def test_a_dead_worker_is_one_failed_row_and_the_rest_is_kept(request):
    pool = Pool(1)
    request.addfinalizer(pool.close)
    slow, quick = pctsp.generate("uniform", 2000), pctsp.generate("uniform", 7)
    experiment = Experiment(pctsp.Notebook(), "Two", Plan.of([slow, quick], [Configuration("bc")], 1, 600))
    others = set(psutil.Process().children())
    experiment.start(pool, "me", 1)
    (worker,) = eventually(lambda: set(psutil.Process().children()) - others)
    worker.kill()
    eventually(lambda: not experiment.busy)
    lost, solved = experiment.rows
    assert (lost.status, solved.objective) == ("failed", optimum(quick))
    assert "ended unexpectedly" in lost.message
    assert stored(pctsp.Notebook()).rows == experiment.rows
    experiment.start(pool, "me", 1)
    assert [task.instance for (task,) in experiment.running.unfinished.values()] == [slow]  # it is tried again


@pytest.mark.slow
def test_an_experiment_stops_once_its_owner_has_gone(pool, monkeypatch):
    plan = Plan.of([pctsp.generate("uniform", 300)], [Configuration("bc")], 1000, 0.1)
    experiment = Experiment(pctsp.Notebook(), "Long", plan)
    experiment.start(pool, "gone", 1)
    eventually(lambda: experiment.rows)
    outlast_patience(monkeypatch)
    eventually(lambda: not experiment.busy)
    assert experiment.missing()
    assert stored(pctsp.Notebook()).rows == experiment.rows


@pytest.mark.slow
def test_an_experiment_of_version_1_is_continued_even_where_it_cannot_be_saved(pool, tmp_path):
    notebook = pctsp.Notebook()
    notebook.merge(FROZEN)
    experiment = stored(notebook)
    (kept,) = experiment.rows
    notebook.store.path = tmp_path  # a folder, where the file should be
    experiment.start(pool, "me", 1)
    eventually(lambda: not experiment.busy)
    assert [(row.seed, row.objective) for row in experiment.rows] == [(1, 4), (2, 4)]
    assert experiment.rows[0] is kept
    assert "cannot be written" in experiment.save_error


def test_an_experiment_of_version_2_keeps_its_titles_and_best_known_values():
    notebook = pctsp.Notebook()
    notebook.merge(FROZEN.with_name("experiment-v2.json"))
    experiment = stored(notebook)
    assert experiment.missing() == []
    assert experiment.results.runs.select("method", "objective", "gap").rows() == [("bc (ours)", 4, -20)]
    assert experiment.results.to_body(experiment.name) == notebook.entries()[0].body


def test_an_objective_may_differ_in_its_last_digits_as_on_another_processor():
    places = [[48.85, 2.35], [52.52, 13.4], [41.9, 12.5]]
    instance = pctsp.Instance(coordinates=places, metric="great_circle", prizes=1, min_prize=3, name="capitals")
    body = compare(instance, ["bc"]).to_body("Capitals")
    (row,) = body["rows"]
    elsewhere = math.nextafter(row["objective"], 0)
    opened = Results.from_body(body | {"rows": [row | {"objective": elsewhere}]}, [instance])
    assert opened.runs["objective"].to_list() == [elsewhere]


@pytest.mark.parametrize("damage", [{"objective": 3}, {"tour": [0, 7]}, {"history": "x"}, {"details": 1}, {"more": 1}])
def test_a_damaged_entry_is_refused(damage):
    notebook = pctsp.Notebook()
    notebook.merge(FROZEN)
    (entry,) = notebook.entries()
    body = json.loads(json.dumps(entry.body))
    body["rows"][0] |= damage
    with pytest.raises(pctsp.InputError, match="damaged"):
        Experiment.from_entry(notebook, replace(entry, body=body))


@pytest.fixture
def two_tabs():
    """Two copies of a stored experiment that has 3 of its 12 runs, and the records of all 12."""
    whole = compare(pctsp.generate("uniform", 5), ["bc"], seeds=12)
    notebook = pctsp.Notebook()
    Experiment(notebook, "Twelve", whole.plan, whole.records[:3]).save()
    older = stored(notebook)
    Experiment(notebook, "Twelve", whole.plan, whole.records, older.entry).save()
    return older, stored(notebook), whole.records


def test_an_older_tab_adds_best_known_values_without_losing_runs(two_tabs):
    older, newer, records = two_tabs
    best_known = dict.fromkeys(older.plan.instances, BestKnown(7.0))
    older.measure_from(best_known)
    newer.save()
    for experiment in (older, newer, stored(older.notebook)):
        assert (experiment.rows, experiment.plan.best_known) == (records, best_known)


def test_an_older_tab_does_not_repeat_the_runs_that_another_has_finished(two_tabs):
    older, _, records = two_tabs
    older.notebook.delete(older.entry)
    older.start(SimpleNamespace(submit=pytest.fail), "me", 1)
    assert not older.busy
    assert stored(older.notebook).rows == records


def test_a_finished_run_is_never_replaced_by_a_failure_or_by_another_try(two_tabs):
    older, _, records = two_tabs
    own = [failed(older.plan.tasks()[0], "Lost."), replace(records[1], seconds=99.0)]
    Experiment(older.notebook, older.name, older.plan, own, older.entry).save()
    assert stored(older.notebook).rows == records
