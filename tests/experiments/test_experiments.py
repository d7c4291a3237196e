import io
import statistics
from dataclasses import replace
from pathlib import Path

import polars as pl
import pytest

import pctsp
from pctsp.experiments import runs, summary
from pctsp.experiments.exports import EXPORTS
from pctsp.experiments.plan import Entrant, Plan
from pctsp.experiments.presets import PRESETS
from pctsp.experiments.runs import Row, run_task
from pctsp.experiments.runs_file import Ledger
from tests.support import optimum


def row(instance, method, seed, *history, maximise=False, **more):
    outcome = {"objective": history[-1][1], "seconds_to_best": history[-1][0], "seconds": 4.0} if history else {}
    fields = {"status": "feasible" if history else "failed", "problem": "PCTSP", "nodes": 5, "time_limit": 4} | outcome
    place = {"instance": instance, "method": method, "seed": seed, "key": f"r{instance}{method}{seed}"}
    return Row(**place, maximise=maximise, history=[list(point) for point in history], **fields | more)


ROWS = [
    row("a_1", "exact", 1, (1, 150), (2, 100), status="optimal", bound=100),
    row("a_1", "quick", 1, (0.5, 100)),
    row("a_1", "exact", 2, (1, 100), status="optimal", bound=100),
    row("a_1", "quick", 2, (0.5, 110)),
    row("=b", "exact", 1, message="It broke.", maximise=True),
    row("=b", "quick", 1, (0.5, -50), maximise=True),
    row("=b", "exact", 2, (1, -40), bound=-30, maximise=True),
    row("=b", "quick", 2, (0.5, -44), maximise=True),
]


def test_the_summary_is_the_papers_table_in_both_senses():
    table = summary.by_instance(summary.runs_table(ROWS))
    columns = ["best", "mean", "deviation", "best_known", "known_optimal", "mean_gap", "proven", "failed"]
    assert table.select(columns).rows() == [
        (100, 100, 0, 100, True, 0, 2, 0),
        (100, 105, pytest.approx(statistics.stdev([100, 110])), 100, True, 5, 0, 0),
        (-40, -40, None, -40, False, 0, 0, 1),
        (-44, -47, pytest.approx(statistics.stdev([44, 50])), -40, False, 17.5, 0, 0),
    ]
    totals = summary.by_method(summary.runs_table(ROWS))
    assert totals.select("method", "at_best", "worst_gap").rows() == [("exact", 3, 0), ("quick", 1, 25)]


def test_a_best_value_of_zero_gives_no_infinite_gap():
    table = summary.runs_table([row("z", "a", 1, (1, 0)), row("z", "b", 1, (1, 3))])
    assert table["gap"].to_list() == [0, None]


def test_gaps_over_time_start_once_every_run_has_a_tour():
    curve = summary.gap_over_time(summary.runs_table(ROWS)).filter(method="exact")
    assert curve["seconds"].min() >= 1
    assert curve.filter(pl.col("seconds") < 2)["gap"].unique().to_list() == pytest.approx([50 / 3])
    assert curve["gap"][-1] == 0


def test_the_performance_profile_counts_cases_within_a_ratio_of_the_fastest():
    profile = summary.performance_profile(summary.runs_table(ROWS))
    assert profile.filter(method="exact").select("ratio", "share").rows() == [(1, 0.25), (1, 0.5), (4, 0.75)]
    assert profile.filter(method="quick").select("ratio", "share").rows() == [(1, 0.25)]


def test_nothing_but_failures_still_makes_tables():
    table = summary.runs_table([ROWS[4]])
    assert summary.gap_over_time(table).is_empty()
    assert summary.performance_profile(table).is_empty()
    assert b"Failed" in EXPORTS["tex"](summary.by_instance(table))


def test_exports_keep_names_as_text():
    table = summary.by_instance(summary.runs_table(ROWS))
    assert pl.read_parquet(io.BytesIO(EXPORTS["parquet"](table))).equals(table)
    assert pl.read_csv(EXPORTS["csv"](table))["instance"].to_list() == ["a_1", "a_1", "'=b", "'=b"]
    lines = [line for line in EXPORTS["tex"](table).decode().splitlines() if line.endswith(r"\\")]
    assert lines[1].startswith(r"a\_1 & exact & 5 & \textbf{100} & 100 & 0 & 100$^*$ & 0.00")
    assert len({line.count(" & ") for line in lines}) == 1


def test_the_ledger_gives_back_what_it_was_given(tmp_path):
    rows = [*ROWS, replace(ROWS[0], instance='a,"b"', objective=0.1 + 0.2, tour=[0, 2], details={"cuts": {"comb": 2}})]
    with Ledger(tmp_path / "runs.csv") as ledger:
        for each in rows:
            ledger.add(each)
    with Ledger(tmp_path / "runs.csv") as ledger:
        assert ledger.rows == rows


def test_version_1_of_the_ledger_is_resumed(tmp_path):
    (tmp_path / "runs.csv").write_bytes((Path(__file__).parent / "runs-v1.csv").read_bytes())
    instance = pctsp.Instance([[0, 2], [2, 0]], [0, 1], min_prize=1, name="two")
    with Ledger(tmp_path / "runs.csv") as ledger:
        (stored,) = ledger.rows
    assert (stored.key, stored.objective, stored.tour) == (
        Plan.of([instance], [Entrant("bc")], 1, 5).tasks()[0].key,
        4,
        [0, 1],
    )


def test_a_key_changes_with_whatever_changes_the_run():
    (task,) = Plan.of([pctsp.generate("uniform", 5)], [Entrant("bc")], 1).tasks()
    changes = {"seed": 2, "time_limit": 1, "entrant": Entrant("auto"), "instance": task.instance.replace(min_prize=1)}
    assert len({task.key, *(replace(task, **{key: value}).key for key, value in changes.items())}) == 5


def test_instances_of_one_name_stay_apart():
    one, other = (pctsp.generate("uniform", 5, seed).replace(name="x") for seed in (1, 2))
    assert Plan.of([one, other, one], [Entrant("bc")]).instances == {"x": one, "x (2)": other}


def test_a_run_is_a_row_and_so_is_a_failure(monkeypatch):
    (task,) = Plan.of([pctsp.generate("chaves2005", 7)], [Entrant("bc")], 1).tasks()
    done = run_task(task)
    assert done.objective == done.history[-1][1] == optimum(task.instance)
    monkeypatch.setattr(runs, "solve", lambda *_, **__: 1 / 0)
    broken = run_task(task)
    assert (broken.status, broken.objective, broken.key) == ("failed", None, done.key)
    assert "ZeroDivisionError" in broken.message


def test_one_method_with_two_settings_and_one_that_does_not_serve():
    instances = [pctsp.generate("uniform", 7), pctsp.generate("priority", 6)]
    entrants = [Entrant("root", {"combs": "yes"}), Entrant("root", {"separation": "lp"})]
    combs, plain, *unserved = map(run_task, Plan.of(instances, entrants, 1).tasks())
    assert (combs.method, plain.method) == ("root:combs=true", "root:separation=lp")
    assert plain.bound - 1e-6 <= combs.bound <= optimum(instances[0]) + 1e-6
    assert {each.message for each in unserved} == {"The method root does not solve the TSPPP."}
    table = summary.for_reading(summary.by_instance(summary.runs_table([combs, plain])))
    assert table.columns == ["instance", "method", "nodes", "runs", "bound", "subtour_cuts", "other_cuts", "seconds"]


def test_runs_have_one_thread_unless_told():
    assert Entrant("auto").arguments("PCTSP")["threads"] == 1
    assert Entrant("auto", {"threads": "2"}).arguments("PCTSP")["threads"] == 2


def test_every_preset_is_a_plan_whose_methods_serve_its_instances():
    for preset in PRESETS:
        assert all(task.entrant.serving(task.instance.problem) for task in preset.plan().tasks())
