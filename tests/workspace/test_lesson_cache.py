import contextlib
from types import SimpleNamespace

import pytest

import pctsp
from pctsp.lessons import course
from pctsp.workers.caps import Caps
from pctsp.workers.pool import Pool
from pctsp.workspace.lesson_cache import LessonCache, lesson_job
from pctsp.workspace.workspace import Workspace
from tests.support import optimum, worth
from tests.waiting import PATIENCE


@pytest.fixture
def workspaces():
    pool = Pool(1)
    yield [Workspace(pool, owner, pctsp.Notebook(), Caps()) for owner in ("teacher", "student")]
    pool.close()


@pytest.mark.slow
def test_a_class_shares_an_example_and_takes_it_up_when_its_owner_leaves(workspaces):
    (teacher, student), cache = workspaces, LessonCache()
    own = pctsp.generate("uniform", 7)
    first, example = cache.batch(teacher, "problem", own), cache.batch(teacher, "problem", "PCTSP")
    assert cache.batch(student, "problem", "PCTSP") is example
    assert cache.batch(student, "problem", own) is not first
    example.stop()
    assert example.wait(PATIENCE)
    taken_up = cache.batch(student, "problem", "PCTSP")
    impossible = cache.batch(teacher, "problem", own.replace(min_prize=own.total_prize + 1))
    assert all(job.wait(PATIENCE) for job in (first, taken_up, impossible))
    assert worth(own, first.job.value.tour) == optimum(own)
    assert cache.batch(teacher, "problem", "PCTSP").job.value is taken_up.job.value is not None
    assert impossible.errors[0].startswith("There is no tour to learn from.")


def test_a_lesson_is_given_no_more_time_than_the_cap_and_a_visitor_queues_few(workspaces):
    workspace, cache = workspaces[0], LessonCache()
    workspace.caps = Caps(seconds=0.5)
    jobs = [cache.batch(workspace, "branch-and-cut", "PCTSP", number).job for number in range(8)]
    assert {job.arguments[-1] for job in jobs if job.arguments} == {0.5}
    assert len([job for job in workspace.pool.jobs(workspace.owner) if not job.stop_wanted]) <= 3


def test_the_solves_of_a_whole_search_for_an_example_add_up_to_less_than_the_lesson_s_time(monkeypatch):
    """On a clock by which every solve takes all of its limit, and with an example that is never good enough."""
    limits = []

    def solve(instance, method, limit, **options):
        limits.append(limit)
        return pctsp.solve(instance, method, PATIENCE, **options)

    clock = SimpleNamespace(monotonic=lambda: sum(limits))
    monkeypatch.setattr("pctsp.workspace.lesson_cache.time", clock)
    monkeypatch.setattr(course, "time", clock)
    monkeypatch.setattr(course, "solve", solve)
    monkeypatch.setattr(course.Topic, "lacks", lambda topic, lesson: 1)
    channel = SimpleNamespace(stopped=lambda: False, compiling=contextlib.nullcontext)
    assert lesson_job(channel, "problem", "PCTSP", 0, 10).proven
    assert len(limits) > 1
    assert sum(limits) <= 10
