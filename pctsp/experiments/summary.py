"""The tables of an experiment, in Polars. Gaps are in percent of the best known value, and 0 is best in both senses."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from pctsp.experiments.plan import BestKnown
from pctsp.experiments.runs import FAILED, RELAXED, RunRecord

_SCHEMA: dict[str, Any] = {
    **dict.fromkeys(("instance", "method"), pl.String),
    "seed": pl.Int64,
    **dict.fromkeys(("objective", "bound"), pl.Float64),
    "status": pl.String,
    **dict.fromkeys(("seconds", "seconds_to_best"), pl.Float64),
    **dict.fromkeys(("stop_reason", "message", "problem"), pl.String),
    "nodes": pl.Int64,
    "maximise": pl.Boolean,
    **dict.fromkeys(("time_limit", "travel", "penalties", "prize"), pl.Float64),
    "tour": pl.List(pl.Int64),
    "history": pl.List(pl.List(pl.Float64)),
}
# Two objectives are equal if they differ by rounding alone: by less than this share, and less than half a unit.
TIE_SHARE = 1e-9
TIE_AMOUNT = 0.5
# Multiplied by this, lower is better.
SIGN = pl.when("maximise").then(-1).otherwise(1)


def gap_of(value: pl.Expr) -> pl.Expr:
    """How much worse a value is than the best known. Null where the best known is 0 and the value is not."""
    best, excess = pl.col("best_known"), SIGN * (value - pl.col("best_known"))
    tied = excess.abs() <= (TIE_SHARE * best.abs()).clip(upper_bound=TIE_AMOUNT)
    return pl.when(tied).then(0.0).when(best != 0).then(100 * excess / best.abs())


def runs_table(rows: Iterable[RunRecord], best_known: Mapping[str, BestKnown] | None = None) -> pl.DataFrame:
    """One row a run, with its instance's best known value, whether that is proven optimal, and the run's gap.

    Where `best_known` gives no value, the best of the runs is taken. A run that beats a given value has a negative gap.
    """
    rows = list(rows)
    columns = {name: [getattr(row, name) for row in rows] for name in _SCHEMA}
    table = pl.DataFrame(columns, schema=_SCHEMA, strict=False).with_columns(
        subtour_cuts=pl.Series([_cuts(row, subtour=True) for row in rows], dtype=pl.Float64),
        other_cuts=pl.Series([_cuts(row, subtour=False) for row in rows], dtype=pl.Float64),
        relaxation=pl.Series([row.details.get("relaxation") for row in rows], dtype=pl.Float64, strict=False),
        details=pl.Series([json.dumps(row.details, default=str) for row in rows], dtype=pl.String),
    )
    given = [(best_known or {}).get(row.instance) for row in rows]
    values = pl.lit(pl.Series([None if best is None else best.value for best in given], dtype=pl.Float64))
    said_optimal = pl.lit(pl.Series([best is not None and best.optimal for best in given], dtype=pl.Boolean))
    best_found = SIGN * (SIGN * pl.col("objective")).min().over("instance") + 0.0
    table = table.with_columns(best_known=values.fill_null(best_found), known_optimal=said_optimal)
    closed = pl.col("known_optimal") | (gap_of(pl.col("bound")) == 0)
    return table.with_columns(known_optimal=closed.any().over("instance"), gap=gap_of(pl.col("objective")))


def by_instance(runs: pl.DataFrame) -> pl.DataFrame:
    """One row for each instance and method, over the seeds. Failed runs count in no mean."""
    objective, sign = pl.col("objective"), SIGN.first()
    return runs.group_by("instance", "method", maintain_order=True).agg(
        nodes=pl.col("nodes").first(),
        runs=pl.len(),
        best=sign * (SIGN * objective).min() + 0.0,
        mean=objective.mean(),
        deviation=objective.std(),
        best_known=pl.col("best_known").first(),
        known_optimal=pl.col("known_optimal").first(),
        best_gap=pl.col("gap").min(),
        mean_gap=pl.col("gap").mean(),
        bound=sign * (SIGN * pl.col("bound")).max() + 0.0,
        relaxation=pl.col("relaxation").mean(),
        subtour_cuts=pl.col("subtour_cuts").mean(),
        other_cuts=pl.col("other_cuts").mean(),
        **_totals(),
    )


def by_method(runs: pl.DataFrame) -> pl.DataFrame:
    """One row a method, over all its runs."""
    return runs.group_by("method", maintain_order=True).agg(
        runs=pl.len(),
        at_best=(pl.col("gap") <= 0).sum(),
        mean_gap=pl.col("gap").mean(),
        worst_gap=pl.col("gap").max(),
        **_totals(),
    )


def for_reading(table: pl.DataFrame) -> pl.DataFrame:
    """Without what no run reported, and without counts that say nothing."""
    table = table.drop(column.name for column in table if column.null_count() == table.height)
    idle: list[str] = [name for name in ("no_tour", "failed") if name in table.columns and not table[name].sum()]
    has_tours = bool({"best", "objective", "mean_gap"} & {*table.columns})
    if not has_tours:
        idle += ["proven", "at_best", "known_optimal"]
    return table.drop(idle, strict=False)


def gap_over_time(runs: pl.DataFrame, points: int = 80) -> pl.DataFrame:
    """Each method's mean gap as time passes, from when all its runs that found a tour have one."""
    found = runs.filter(pl.col("gap").is_not_null() & (pl.col("history").list.len() > 0)).with_row_index("run")
    steps = found.explode("history").select(
        "run", "method", seconds=pl.col("history").list.first(), gap=gap_of(pl.col("history").list.last())
    )
    if steps.is_empty():
        return steps.drop("run")
    first, last = max(1e-3, min(steps["seconds"])), max(2e-3, *steps["seconds"], *found["seconds"].drop_nulls())
    times = pl.DataFrame({"seconds": [first * (last / first) ** (k / points) * (1 + 1e-9) for k in range(points + 1)]})
    grid = found.select("run", "method").join(times, how="cross").sort("seconds", maintain_order=True)
    state = grid.join_asof(
        steps.drop("method").sort("seconds", maintain_order=True), on="seconds", by="run", check_sortedness=False
    )
    curve = state.group_by("method", "seconds", maintain_order=True).agg(
        gap=pl.col("gap").mean(), missing=pl.col("gap").null_count()
    )
    return curve.filter(pl.col("missing") == 0).drop("missing")


def performance_profile(runs: pl.DataFrame, tolerance: float = 0.0) -> pl.DataFrame:
    """Dolan and Moré's profile of the time to get within `tolerance` percent of the best known value.

    Each row says that a method did so, within `ratio` times the fastest method's time, in `share` of the cases. A
    case is an instance and a seed that every method has run.
    """
    complete = runs.filter(pl.len().over("instance", "seed") == pl.col("method").n_unique())
    cases = complete.select("instance", "seed").n_unique() if complete.height else 1
    steps = complete.explode("history").filter(gap_of(pl.col("history").list.last()) <= tolerance)
    times = steps.group_by("method", "instance", "seed").agg(seconds=pl.col("history").list.first().min().clip(1e-3))
    ratios = times.select("method", ratio=pl.col("seconds") / pl.col("seconds").min().over("instance", "seed"))
    return ratios.sort("ratio", "method").with_columns(share=pl.col("ratio").cum_count().over("method") / cases)


def _totals() -> dict[str, pl.Expr]:
    status = pl.col("status")
    return {
        "seconds_to_best": pl.col("seconds_to_best").mean(),
        "seconds": pl.col("seconds").mean(),
        "proven": (status == "optimal").sum(),
        "no_tour": status.is_in(["unknown", "infeasible"]).sum(),
        "failed": (status == FAILED).sum(),
    }


def _cuts(row: RunRecord, subtour: bool) -> float | None:
    """Only a root's cuts compare between runs; a tree's are in the row's details."""
    if row.status != RELAXED:
        return None
    return sum(count for kind, count in row.details["cuts"].items() if (kind == "subtour") == subtour)
