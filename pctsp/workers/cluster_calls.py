"""What a Dask worker is sent: a check of its installation, and then runs."""

import pickle
import pkgutil
from collections.abc import Callable
from typing import Any

from pctsp.experiments.configuration import Configuration
from pctsp.experiments.plan import Task
from pctsp.experiments.runs import RunRecord, run_task
from pctsp.problem.errors import InputError
from pctsp.registry import RegisteredMethod
from pctsp.version import __version__

Needed = list[tuple[Configuration | RegisteredMethod, str]]  # each method, with a problem that it is to solve


class _Call:
    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return self._call


def packed(function: Callable[..., Any], *arguments: Any) -> bytes:
    """Bytes that make the call when `pickle.loads` is given them.

    Dask unpickles a task on the scheduler and on the worker before it runs. Sent so, a call needs no pctsp on the
    scheduler, and a failed import on a worker is an ordinary error of that call.
    """
    return pickle.dumps(_Call(function, arguments))


def methods_of(tasks: list[Task]) -> Needed:
    first = {(task.configuration.method, task.instance.problem): task for task in tasks}
    return [(task.registered or task.configuration, problem) for (_, problem), task in first.items()]


def fault_of_worker(call: Callable[[bytes], Any], needed: Needed) -> str:
    """Why a worker cannot do the runs, or nothing if it can. `call` has it make a packed call."""
    try:
        version = call(packed(pkgutil.resolve_name, "pctsp:__version__"))
        if version != __version__:
            return f"it has pctsp {version}, and this is {__version__}"
        call(packed(load_methods, needed))
    except (ImportError, AttributeError, InputError) as error:
        return f"it cannot import what the runs need ({type(error).__name__}: {error})"
    return ""


def load_methods(needed: Needed) -> None:
    """Also compiles their kernels, so that no run waits for that."""
    for method, problem in needed:
        try:
            loadable = method if isinstance(method, RegisteredMethod) else method.method_for(problem)
        except InputError:  # it does not solve this problem, which its runs will say
            continue
        loadable.load()


def run_on_worker(task: Task, key: str) -> RunRecord:
    """Stops once the run is cancelled, which the scheduler also does when the command has died."""
    from distributed import get_worker

    worker = get_worker()

    def unwanted() -> bool:
        state = getattr(worker.state.tasks.get(key), "state", "cancelled")
        return state == "cancelled" or worker.status.name in ("closing", "closed")

    return run_task(task, unwanted)
