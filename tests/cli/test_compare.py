import csv
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import polars as pl
import pytest

import pctsp
from pctsp.workers import cluster
from tests.cli.command import environment, start
from tests.support import optimum
from tests.waiting import PATIENCE, eventually


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text().splitlines())) if Path(path).exists() else []


@pytest.fixture
def slow(tmp_path):
    """A file on which a run uses its whole time limit."""
    pctsp.write(pctsp.generate("uniform", 600), tmp_path / "slow.json")
    return tmp_path / "slow.json"


def test_one_row_a_run_and_only_the_missing_ones_again(command):
    instances = {"a": pctsp.generate("uniform", 7), "b": pctsp.generate("chaves2005", 7)}
    for name, instance in instances.items():
        pctsp.write(instance, f"{name}.json")
    arguments = ["compare", "*.json", "--methods", "auto,bc", "--seeds", 2, "--out", "runs.csv"]
    done = command(*arguments, "--jobs", 2, "--summary", "summary.parquet")
    rows = rows_of("runs.csv")
    assert done.code == 0
    assert sorted((row["instance"], row["method"], row["seed"]) for row in rows) == [
        (name, method, seed) for name in "ab" for method in ("auto", "bc") for seed in "12"
    ]
    assert all(float(row["objective"]) == optimum(instances[row["instance"]]) for row in rows)
    assert pl.read_parquet("summary.parquet")["proven"].to_list() == [2] * 4

    whole = Path("runs.csv").read_text()
    assert (command(*arguments).out, Path("runs.csv").read_text()) == (done.out, whole)
    Path("runs.csv").write_text(whole[:-40])  # as a power cut leaves it
    assert "7 of the 8 runs are in runs.csv already" in command(*arguments).err
    assert rows_of("runs.csv")[:7] == rows[:7]
    assert [row["key"] for row in rows_of("runs.csv")] == [row["key"] for row in rows]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "at least one instance"),
        (["villages", "--methods", "bc,best"], "no method 'best'"),
        (["villages", "--methods", "bc:colour=red"], "no option 'colour'"),
        (["villages", "--methods", "bc,bc"], "twice"),
        (["villages", "--seeds", 0], "seeds is 0"),
        (["villages", "--out", "mine.csv"], "not a table of runs"),
        (["villages", "--summary", "table.doc"], "which format"),
    ],
)
def test_bad_input_is_refused_before_any_run(command, arguments, message):
    Path("mine.csv").write_text("my,own\ndata,1")
    done = command("compare", *arguments)
    assert (done.code, done.out, Path("mine.csv").read_text()) == (2, "", "my,own\ndata,1")
    assert message in done.err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
def test_ctrl_c_keeps_the_finished_runs_and_no_others(tmp_path, slow):
    out = tmp_path / "runs.csv"
    with start("compare", "detour", slow, "--time-limit", 600, "--out", out) as process:
        try:
            eventually(lambda: rows_of(out))
            process.send_signal(signal.SIGINT)
            printed, notes = process.communicate(timeout=PATIENCE)
        finally:
            process.kill()
    assert (process.returncode, [row["instance"] for row in rows_of(out)]) == (130, ["detour"])
    assert "detour" in printed
    assert "Stopped after 1 of 2 runs" in notes


def test_a_cluster_that_loses_a_worker_loses_and_doubles_no_row(tmp_path, slow):
    distributed = pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address, out, elsewhere = f"tcp://127.0.0.1:{port}", tmp_path / "runs.csv", tmp_path / "elsewhere"
    elsewhere.mkdir()
    with ExitStack() as stack:

        def kept(process):
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        def dask(*arguments):
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *local]
            return kept(subprocess.Popen(command, cwd=elsewhere, env=environment(), stderr=subprocess.DEVNULL))

        dask("scheduler", "--port", str(port))
        workers = [dask("worker", address, "--nthreads", "1", "--no-nanny", "--name", name) for name in "ab"]
        client = stack.enter_context(distributed.Client(address, timeout=PATIENCE, set_as_default=False))
        client.wait_for_workers(2, timeout=PATIENCE)
        doomed = next(at for at, worker in client.scheduler_info()["workers"].items() if worker["name"] == "a")
        arguments = ["slow.json", "--methods", "bc", "--seeds", 8, "--time-limit", 0.4, "--out", out]
        process = kept(start("compare", *arguments, "--scheduler", address, cwd=tmp_path))
        eventually(lambda: rows_of(out) and client.processing()[doomed])
        workers[0].kill()
        notes = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 0, notes
    assert sorted(int(row["seed"]) for row in rows_of(out)) == list(range(1, 9))
    assert {row["status"] for row in rows_of(out)} == {"feasible"}


def test_a_scheduler_that_does_not_answer_is_bad_input(command, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = command("compare", "detour", "--scheduler", f"tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert done.code == 2
    assert "No Dask scheduler answers" in done.err
