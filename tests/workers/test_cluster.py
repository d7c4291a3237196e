"""`pctsp compare --scheduler`, on a real scheduler and real workers on loopback."""

import csv
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

import pctsp
from pctsp.experiments.configuration import Configuration
from pctsp.experiments.plan import Plan
from pctsp.workers import cluster as cluster_module
from tests.cli.command import COMMAND, environment
from tests.experiments import own_methods
from tests.support import ROOT
from tests.waiting import PATIENCE, eventually

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow


class Cluster:
    """Every process works in `folder`. The scheduler cannot import pctsp."""

    def __init__(self, stack, folder):
        self._stack, self.folder = stack, folder
        self._path = os.pathsep.join([str(ROOT), str(own_methods.install(folder / "site"))])
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self._dask("scheduler", "--port", str(port), pctsp_source="raise ImportError('none here')")
        for name in ("heavy", "endless", "a", "b", "c"):
            pctsp.write(pctsp.generate("uniform", 5), folder / f"{name}.json")

    def worker(self, name, threads=1, pctsp_source=None):
        flags = ["--nthreads", str(threads), "--no-nanny", "--name", name]
        return self._dask("worker", self.address, *flags, pctsp_source=pctsp_source)

    def client(self):
        return distributed.Client(self.address, timeout=PATIENCE, set_as_default=False)

    def compare(self, *names):
        self.client().close()  # the scheduler is up
        flags = ["--methods", "in-order", "--time-limit", "600", "--out", "runs.csv", "--scheduler", self.address]
        with (self.folder / "output").open("w") as output:
            return self._start([*COMMAND, "compare", *(f"{name}.json" for name in names), *flags], self._path, output)

    @property
    def output(self):
        return (self.folder / "output").read_text()

    @property
    def statuses(self):
        rows = csv.DictReader((self.folder / "runs.csv").read_text().splitlines())
        return sorted((row["instance"], row["status"]) for row in rows)

    def _dask(self, *arguments, pctsp_source):
        path = self._path
        if pctsp_source is not None:
            path = self.folder / f"installed-{arguments[-1]}"
            (path / "pctsp").mkdir(parents=True)
            (path / "pctsp" / "__init__.py").write_text(pctsp_source)
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return self._start([sys.executable, "-m", "dask", *arguments, *local], path, subprocess.DEVNULL)

    def _start(self, command, path, output):
        options = {"cwd": self.folder, "env": environment(PYTHONPATH=str(path)), "stdout": output, "stderr": output}
        process = self._stack.enter_context(subprocess.Popen(command, **options))
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path)


@pytest.mark.long
def test_broken_workers_get_no_runs_and_only_the_run_that_kills_workers_fails(cluster, monkeypatch):
    cluster.worker("old", pctsp_source="__version__ = '0.0.1'")
    cluster.worker("bare", pctsp_source="raise ModuleNotFoundError(\"No module named 'pctsp'\")")
    process = cluster.compare("endless", "heavy", "a", "b")
    eventually(lambda: "old gets no runs: it has pctsp 0.0.1" in cluster.output)
    eventually(lambda: "bare gets no runs: it cannot import" in cluster.output)
    process.kill()
    monkeypatch.setattr(cluster_module, "_JOIN_SECONDS", 0)
    tasks = Plan.of([pctsp.generate("uniform", 5)], [Configuration("bc")]).tasks()
    with pytest.raises(pctsp.InputError, match="No worker can do these runs"):
        list(cluster_module.run_on_cluster(tasks, cluster.address, lambda: False, print))

    cluster.worker("shared", threads=2)  # it dies with "endless" beside "heavy"
    with cluster.client() as client:
        client.wait_for_workers(3, timeout=PATIENCE)
    process = cluster.compare("endless", "heavy", "a", "b")
    eventually(lambda: "No usable worker is left; waiting" in cluster.output)
    (cluster.folder / "release").touch()
    for name in ("second", "third", "fourth"):
        cluster.worker(name)
    assert process.wait(PATIENCE) == 1, cluster.output
    assert cluster.statuses == [("a", "feasible"), ("b", "feasible"), ("endless", "feasible"), ("heavy", "failed")]
    assert "in-order failed on heavy: Every worker that tried this run died" in cluster.output


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
@pytest.mark.long
def test_a_paused_worker_ctrl_c_and_the_death_of_the_scheduler(cluster):
    def set_status(dask_worker, name):
        dask_worker.memory_manager.memory_pause_fraction = False  # or it would resume by itself
        dask_worker.status = type(dask_worker.status)[name]

    cluster.worker("first")
    began, ended = cluster.folder / "began", cluster.folder / "ended"
    with cluster.client() as client:
        client.wait_for_workers(1, timeout=PATIENCE)
        process = cluster.compare("a", "endless", "b")
        eventually(began.exists)
        client.run(set_status, name="paused")
        eventually(lambda: "workers that have paused" in cluster.output)
    began.unlink()
    cluster.worker("idle")
    eventually(lambda: ended.exists() and began.exists())  # the run has moved to the new worker
    ended.unlink()
    process.send_signal(signal.SIGINT)
    assert (process.wait(PATIENCE), cluster.statuses) == (130, [("a", "feasible"), ("b", "feasible")])
    eventually(ended.exists)

    began.unlink()
    process = cluster.compare("a", "b", "endless", "c")
    eventually(began.exists)
    cluster.scheduler.kill()
    assert (process.wait(PATIENCE), cluster.statuses) == (2, [("a", "feasible"), ("b", "feasible")])
    for words in ("b         in-order", "Stopped after 2 of 4 runs", "Error: The scheduler was lost"):
        assert words in cluster.output
    assert "Traceback" not in cluster.output
