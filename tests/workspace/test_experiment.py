import json
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import pctsp
from pctsp.experiments.plan import Entrant, Plan
from pctsp.workers.pool import Pool
from pctsp.workspace.experiment import Experiment
from tests.support import optimum
from tests.waiting import eventually

FROZEN = Path(__file__).with_name("experiment-v1.json")


@pytest.fixture
def pool():
    pool = Pool(1)
    yield pool
    pool.close()


def stored(notebook):
    return Experiment.from_entry(notebook, notebook.entries()[0])


def test_a_dead_worker_is_one_failed_row_and_the_rest_is_kept(pool):
    slow, quick = pctsp.generate("uniform", 2000), pctsp.generate("uniform", 7)
    experiment = Experiment(pctsp.Notebook(), "Two", Plan.of([slow, quick], [Entrant("bc")], 1, 600))
    others = set(psutil.Process().children())
    experiment.start(pool, "me", 1)
    (worker,) = eventually(lambda: set(psutil.Process().children()) - others)
    worker.kill()
    eventually(lambda: not experiment.busy)
    lost, solved = experiment.rows
    assert (lost.status, solved.objective) == ("failed", optimum(quick))
    assert "ended unexpectedly" in lost.message
    assert stored(pctsp.Notebook()).rows == experiment.rows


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
    assert "cannot be written" in experiment.trouble


@pytest.mark.parametrize("damage", [{"objective": 3}, {"tour": [0, 7]}, {"history": "x"}, {"details": 1}, {"more": 1}])
def test_a_damaged_entry_is_refused(damage):
    notebook = pctsp.Notebook()
    notebook.merge(FROZEN)
    (entry,) = notebook.entries()
    body = json.loads(json.dumps(entry.body))
    body["rows"][0] |= damage
    with pytest.raises(pctsp.InputError, match="damaged"):
        Experiment.from_entry(notebook, replace(entry, body=body))
