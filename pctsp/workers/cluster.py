"""An experiment's runs on a Dask cluster. Each run carries its instance, so workers need no shared files."""

import logging
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from typing import Any

from pctsp.experiments.plan import Task
from pctsp.experiments.runs import Row, failed, run_task
from pctsp.problem.errors import InputError

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.05


def run_on_cluster(
    tasks: list[Task], address: str, should_stop: Callable[[], bool], tell: Callable[[str], object]
) -> Iterator[Row]:
    """The rows of `tasks` as they finish. The scheduler runs a lost worker's tasks again, and each gives one row."""
    if find_spec("distributed") is None:
        raise InputError('A scheduler needs Dask. In the folder of pctsp, run: pip install ".[cluster]"')
    from distributed import Client

    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its tracebacks repeat what is reported here
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({str(error).strip()[:100]}).") from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        threads = list(client.nthreads().values())
        if not threads:
            tell("The scheduler has no workers yet; waiting for one.")
        elif max(threads) > 1:
            tell("Some workers have several threads, which slows their runs. Start them with --nthreads 1.")
        yield from _rows(client, deque(tasks), should_stop)


def _rows(client: Any, waiting: deque[Task], should_stop: Callable[[], bool]) -> Iterator[Row]:
    from distributed import KilledWorker

    running: dict[Any, Task] = {}
    while (waiting or running) and not should_stop():
        done = [future for future in running if future.done()]
        try:
            if client.status != "running":
                raise OSError("the connection was lost")
            for future in done:
                task = running.pop(future)
                try:
                    yield future.result()
                except KilledWorker:
                    yield failed(task, "Every worker that tried this run died, perhaps for lack of memory.")
            # Only a few runs are on the scheduler at a time, since each holds a copy of its instance.
            while waiting and len(running) < 2 * sum(client.nthreads().values()):
                task = waiting.popleft()
                running[client.submit(run_task, task, key=f"pctsp-{uuid.uuid4().hex}")] = task
        except Exception as error:
            raise InputError(
                f"The cluster failed ({type(error).__name__}: {str(error).strip()[:200]}). The scheduler and its "
                "workers need this version of pctsp. Finished runs are kept."
            ) from None
        time.sleep(_POLL_SECONDS)
