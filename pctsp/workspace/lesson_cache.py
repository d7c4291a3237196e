"""Lessons as jobs of the pool, kept so that a whole class shares the solves for one example."""

import threading
import time

from pctsp.lessons.course import TOPICS, on_example, tracer
from pctsp.lessons.slides import Lesson
from pctsp.methods import find_method
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.rules.clock import TimeWindows
from pctsp.workers.batch import Batch
from pctsp.workers.worker import Channel
from pctsp.workspace.workspace import Workspace

_SECONDS = 30  # for all solves of a lesson, unless the host allows less
_SEARCH_SHARE = 2 / 3  # of that time, after which the best example so far will do
_MOST_KEPT = 200


def lesson_job(channel: Channel, name: str, source: AnyInstance | str, seed: int, seconds: float) -> Lesson | None:
    """`source` is an instance, or the problem whose examples are tried from `seed` on. None if it was stopped."""
    topic = TOPICS[name]
    with channel.compiling():
        for method in topic.methods:
            entry = find_method(method, source if isinstance(source, str) else source.problem)
            if TimeWindows.name in topic.takes:
                entry.load_all()
            else:
                entry.load()
    solver = tracer(should_stop=channel.stopped, in_all=seconds)
    if isinstance(source, str):
        end = time.monotonic() + _SEARCH_SHARE * seconds
        lesson = on_example(topic, source, seed, solver, lambda: channel.stopped() or time.monotonic() > end)
    else:
        lesson = topic.teach(source, solver)
    return None if channel.stopped() else lesson


class LessonCache:
    """The lessons most recently asked for. Those on a visitor's own instance are theirs alone."""

    def __init__(self) -> None:
        self._batches: dict[tuple[object, ...], Batch] = {}
        self._lock = threading.Lock()

    def batch(
        self, workspace: Workspace, name: str, source: AnyInstance | str, seed: int = 0, again: bool = False
    ) -> Batch:
        """Starts it unless it is there. One that was stopped starts anew, and with `again` one that failed."""
        if isinstance(source, str):
            key: tuple[object, ...] = (name, source, seed)
        else:
            key = (name, source.fingerprint, source.shown_units, workspace.owner)
        with self._lock:
            batch = self._batches.pop(key, None)
            if batch is None or (batch.over and batch.job.value is None and (again or not batch.errors)):
                # A visitor who clicks on must not fill the queue; the last two stay, as other tabs may wait for them.
                earlier = [other for other in workspace.pool.jobs(workspace.owner) if other.function is lesson_job]
                workspace.pool.stop(*earlier[:-2])
                case = (name, source, seed, workspace.caps.time_limit(_SECONDS))
                batch = Batch(workspace.pool, workspace.owner, lesson_job, [case], deadline=2 * _SECONDS)
            self._batches[key] = batch
            if len(self._batches) > _MOST_KEPT:
                del self._batches[next(iter(self._batches))]
        return batch
