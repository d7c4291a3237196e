import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

import pctsp
from pctsp.workers import scheduling
from pctsp.workers.caps import Caps
from pctsp.workers.job import Job, State
from pctsp.workers.pool import Pool
from pctsp.workers.scheduling import Scheduler, Sharing
from pctsp.workers.settings import Settings
from tests.support import ROOT
from tests.waiting import PATIENCE, eventually, has_ended
from tests.workers import jobs
from tests.workers.clock import PATIENT, outlast_patience
from tests.workers.jobs import submit


@pytest.fixture(scope="module")
def pool():
    pool = Pool(1, grace=0.5, sharing=PATIENT)
    yield pool
    pool.close()


def ended(job):
    assert job.wait(PATIENCE)
    return job


def begun(job):
    eventually(lambda: job.latest)
    return job


def test_updates_arrive_in_order_and_the_worker_lives_on(pool):
    updates = []
    first = ended(submit(pool, "a", jobs.count, 5, on_update=updates.append))
    assert (first.state, updates, first.latest) == (State.FINISHED, [0, 1, 2, 3, 4], 4)
    assert ended(submit(pool, "a", jobs.count, 0)).value == first.value


def test_stop_asks_first_and_does_not_reach_the_next_job(pool):
    pool.touch("a")
    first = begun(submit(pool, "a", jobs.until_stopped))
    second = submit(pool, "a", jobs.until_stopped)
    pool.stop(first)
    assert ended(first).value == "stopped politely"
    assert begun(second).latest == first.latest
    assert not second.wait(0.1)
    pool.stop(second)
    assert ended(second).state == State.FINISHED


def test_a_job_past_its_deadline_that_will_not_stop_is_killed(pool):
    job = ended(submit(pool, "a", jobs.deaf, deadline=0.1))
    assert job.state == State.STOPPED
    assert has_ended(job.latest)


@pytest.mark.slow
def test_failures_are_sentences_and_the_next_job_works(pool):
    assert ended(submit(pool, "a", jobs.refuse)).error == "The model is too large."
    assert "could not be sent" in ended(submit(pool, "a", lambda channel: 1)).error
    assert "ended unexpectedly" in ended(submit(pool, "a", jobs.crash)).error
    worker = ended(submit(pool, "a", jobs.count, 0)).value
    psutil.Process(worker).kill()
    eventually(lambda: has_ended(worker))
    assert ended(submit(pool, "a", jobs.count, 0)).state == State.FINISHED


def test_stopping_while_compiling_ends_the_job_and_spares_the_worker(pool, tmp_path):
    worker = ended(submit(pool, "a", jobs.count, 0)).value
    job = submit(pool, "a", jobs.compile_until, tmp_path / "done")
    eventually(lambda: job.compiling)
    pool.stop(job)
    assert ended(job).state == State.STOPPED
    (tmp_path / "done").touch()
    assert ended(submit(pool, "a", jobs.count, 0)).value == worker


def test_owners_take_turns_and_places_foretell_the_order(pool):
    blocker, order = begun(submit(pool, "z", jobs.until_stopped)), []

    def queue(name, background):
        return submit(pool, name[0], jobs.is_alone, background=background, on_end=lambda job: order.append(name))

    queued = {name: queue(name, name[0] in "pq") for name in ["p1", "p2", "p3", "q1", "q2", "r1", "r2", "s1", "t1"]}
    pool.stop(queued.pop("t1"))
    expected = ["r1", "s1", "r2", "p1", "q1", "p2", "q2", "p3"]
    assert [pool.place(queued[name]) for name in expected] == list(range(1, 9))
    pool.stop(blocker)
    assert [ended(queued[name]).value for name in expected] == [False] * 7 + [True]
    assert order == ["t1", *expected]


def test_work_ends_when_its_owner_has_gone(pool, monkeypatch):
    experiment = [submit(pool, "gone", jobs.until_stopped, background=True) for _ in range(3)]
    begun(experiment[0])
    outlast_patience(monkeypatch)
    assert [ended(job).state for job in experiment] == [State.FINISHED, State.STOPPED, State.STOPPED]


def taken(scheduler):
    """The jobs that would run if none ended."""
    running = []
    while (job := scheduler.take(running)) is not None:
        running.append(job)
    return running


@pytest.mark.parametrize(("sharing", "owners"), [(Sharing(), "aa"), (Sharing(background_workers=1), "a")])
def test_background_work_leaves_a_worker_free_and_keeps_to_its_owners_share(sharing, owners):
    scheduler = Scheduler(3, sharing)
    scheduler.add("a", [Job("a", jobs.count, (), background=True) for _ in range(3)], background=True)
    running = taken(scheduler)
    assert [job.owner for job in running] == list(owners)
    scheduler.add("b", [Job("b", jobs.count, (), background=True)], background=True)
    assert (scheduler.take(running) is not None) == (len(running) < 2)
    scheduler.add("c", [Job("c", jobs.count, ())], background=False)
    assert scheduler.take(running).owner == "c"


def test_the_tabs_of_one_browser_leave_a_worker_to_the_others():
    scheduler = Scheduler(3, Sharing(workers=2, background_workers=1))
    for owner, browser in [("tab 1", "ann"), ("tab 2", "ann"), ("tab 3", "ann")]:
        scheduler.touch(owner, browser)
        scheduler.add(owner, [Job(owner, jobs.count, ())], background=False)
    running = taken(scheduler)
    assert [job.owner for job in running] == ["tab 1", "tab 2"]
    scheduler.add("bob", [Job("bob", jobs.count, ())], background=False)
    assert scheduler.take(running).owner == "bob"
    assert scheduler.background_share == 1


def test_background_work_that_queues_its_own_next_job_is_no_sign_of_its_owner(monkeypatch):
    scheduler, clock = Scheduler(3, Sharing(patience=120)), SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(scheduling, "time", clock)
    absent = {}
    for now in (0, 100, 121, 130):
        scheduler.add("a", [Job("a", jobs.count, (), background=True)], background=True)
        absent[now] = scheduler.absent_owners()
    assert absent == {0: set(), 100: set(), 121: {"a"}, 130: {"a"}}


def test_every_job_is_held_to_the_caps():
    pool = Pool(0, caps=Caps(seconds=5, nodes=10))
    try:
        job = submit(pool, "a", jobs.count, pctsp.generate("uniform", 10), Settings(time_limit=60))
        assert (job.arguments[1].time_limit, job.deadline) == (5, Settings(time_limit=5).deadline)
        with pytest.raises(pctsp.InputError, match="11 nodes, and this server takes at most 10"):
            submit(pool, "a", jobs.count, pctsp.generate("uniform", 11))
        assert pool.jobs("a") == [job]
    finally:
        pool.close()


@pytest.mark.slow
def test_jobs_are_served_while_a_spare_process_fills_the_cache_and_closing_ends_the_workers(tmp_path):
    pool = Pool(2, warm_up=jobs.nothing_is_cached, warm_up_later=jobs.fill_cache)
    try:
        blocker = begun(submit(pool, "a", jobs.until_stopped))
        worker = ended(submit(pool, "b", jobs.count, 0)).value
        assert not pool.warm.is_set()
        (tmp_path / "home").mkdir()
        assert pool.warm.wait(PATIENCE)
    finally:
        pool.close()
    assert has_ended(worker)
    assert has_ended(blocker.latest)


@pytest.mark.slow
def test_no_worker_outlives_a_killed_server():
    stuck = "deaf" if sys.platform == "linux" else "until_stopped"
    program = f"""
from pctsp.workers.pool import Pool
from tests.workers import jobs
jobs.submit(Pool(1), "a", jobs.{stuck}, on_update=lambda pid: print(pid, flush=True)).wait()
"""
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, stdout=subprocess.PIPE) as server:
        worker = int(server.stdout.readline())
        assert not has_ended(worker)
        server.kill()
    eventually(lambda: has_ended(worker))


def test_a_speculative_job_gives_way_to_anybodys_real_job_and_then_starts_again(pool):
    starts = []
    ahead = begun(submit(pool, "a", jobs.until_stopped, background=True, speculative=True, on_update=starts.append))
    assert pool.owners_waiting() == 0
    assert ended(submit(pool, "b", jobs.is_alone)).value
    assert ended(submit(pool, "b", jobs.count, 0, background=True)).state == State.FINISHED
    eventually(lambda: starts[1:] and ahead.state == State.RUNNING)
    assert (ahead.over, ahead.value) == (False, None)
    pool.stop(ahead)
    ended(ahead)


def test_speculative_jobs_keep_to_a_visitors_share_and_leave_a_worker_and_a_fresh_solve_alone():
    scheduler = Scheduler(4, Sharing(workers=3, background_workers=1))
    for owner in "aabcd":
        scheduler.add(owner, [Job(owner, jobs.count, (), background=True, speculative=True)], background=True)
    assert scheduler.take([Job("e", jobs.count, ())]) is None
    running = [Job("e", jobs.count, (), submitted=-1000)]
    while (job := scheduler.take(running)) is not None:
        running.append(job)
    assert [job.owner for job in running] == ["e", "a", "b"]
