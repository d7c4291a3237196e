import math

import pytest

import pctsp
from pctsp.workers.batch import Batch, StoppedError
from pctsp.workers.caps import Caps
from pctsp.workers.pool import Pool
from tests.waiting import PATIENCE, eventually
from tests.workers import jobs


@pytest.fixture(scope="module")
def pool():
    pool = Pool(1, caps=Caps(nodes=5))
    yield pool
    pool.close()


def test_cases_enter_the_pool_a_few_at_a_time_and_the_end_comes_once_after_all(pool):
    events, held = [], []

    def on_job(job, case):
        events.append(case)
        held.append(len(pool.jobs("a")))
        raise ZeroDivisionError  # a callback's fault must not stall the batch

    cases = [(number,) for number in range(20)]
    batch = Batch(
        pool, "a", jobs.root, cases, math.inf, at_once=3, known=["known"], on_job=on_job, on_end=events.append
    )
    assert batch.wait(PATIENCE)
    batch.stop()
    assert events == [*cases, batch.answers]
    assert set(batch.answers) == {"known", *map(math.sqrt, range(20))}
    assert max(held) == 2


def test_a_waiting_batch_knows_its_place_and_stop_drops_all_that_has_not_begun(pool):
    ends = []
    first = Batch(pool, "a", jobs.until_stopped, [()] * 5, math.inf, at_once=2, on_end=ends.append)
    eventually(lambda: first.job.latest)
    second = Batch(pool, "a", jobs.root, [(4,)], math.inf, on_end=ends.append)
    assert (first.wait_reason, second.wait_reason) == ("", "Waiting for a free solver: number 2 in the queue.")
    for batch in (second, second, first, first):
        batch.stop()
    assert first.wait(PATIENCE)
    assert (ends, len(first.jobs)) == ([[], ["stopped politely"]], 2)
    with pytest.raises(StoppedError):
        first.all_answers()


def test_a_failure_or_an_overrun_is_raised_as_a_sentence(pool):
    assert Batch(pool, "a", jobs.root, [(9,), (4,)], math.inf).all_answers() == [3, 2]
    with pytest.raises(pctsp.InputError, match="too large"):
        Batch(pool, "a", jobs.refuse, [(), ()], math.inf).all_answers()
    with pytest.raises(pctsp.InputError, match="far beyond its time limit"):
        Batch(pool, "a", jobs.until_stopped, [()], 0).all_answers()


def test_an_overrun_does_not_end_the_cases_after_it(pool):
    batch = Batch(pool, "a", jobs.until_stopped, [(), ()], 0, at_once=1)
    assert batch.wait(PATIENCE)
    assert [job.overdue for job in batch.jobs] == [True, True]


def test_a_refused_batch_queues_nothing_and_an_empty_one_is_over_at_once(pool):
    ends, cases = [], [(pctsp.generate("uniform", size),) for size in (5, 6)]
    with pytest.raises(pctsp.InputError, match="at most 5"):
        Batch(pool, "b", jobs.root, cases, math.inf, on_end=ends.append)
    assert pool.jobs("b") == []
    assert Batch(pool, "b", jobs.root, [], math.inf, known=[7], on_end=ends.append).over
    assert ends == [[7]]
