import pytest

import pctsp
from pctsp.workers.pool import Pool
from pctsp.workspace.lesson_cache import LessonCache
from pctsp.workspace.workspace import Caps, Workspace
from tests.support import optimum, worth
from tests.waiting import PATIENCE


@pytest.fixture
def desks():
    pool = Pool(1)
    yield [Workspace(pool, owner, pctsp.Notebook(), Caps()) for owner in ("teacher", "student")]
    pool.close()


def test_a_class_shares_an_example_and_takes_it_up_when_its_owner_leaves(desks):
    (teacher, student), cache = desks, LessonCache()
    own = pctsp.generate("uniform", 7)
    first, example = cache.job(teacher, "problem", own), cache.job(teacher, "problem", "PCTSP")
    assert cache.job(student, "problem", "PCTSP") is example
    assert cache.job(student, "problem", own) is not first
    teacher.pool.stop(example)
    assert example.wait(PATIENCE)
    taken_up = cache.job(student, "problem", "PCTSP")
    impossible = cache.job(teacher, "problem", own.replace(min_prize=own.total_prize + 1))
    assert all(job.wait(PATIENCE) for job in (first, taken_up, impossible))
    assert worth(own, first.value.tour) == optimum(own)
    assert cache.job(teacher, "problem", "PCTSP").value is taken_up.value is not None
    assert impossible.error.startswith("There is no tour to learn from.")
