"""An experiment's results: the summary, the charts, the tours side by side, and every run."""

from collections.abc import Callable
from functools import partial

import plotly.graph_objects as go
import polars as pl
import streamlit as st

from pctsp.experiments.exports import HEADINGS, printed
from pctsp.experiments.runs import FAILED
from pctsp.experiments.summary import SIGN, by_instance, by_method, for_reading
from pctsp.plots import comparison
from pctsp.ui.common.charts import chart
from pctsp.ui.common.words import as_markdown
from pctsp.workspace.experiment import Experiment

_HEIGHT = 430
_ROW = 28
_TOLERANCES = {"The best known": 0.0, "Within 0.1%": 0.1, "Within 1%": 1.0, "Within 5%": 5.0}
_CHARTS = {
    "Gap over time": (
        comparison.gap_chart,
        "The mean over all of a method's runs, from when each has a tour. Lower and further left is better.",
    ),
    "Spread over seeds": (comparison.spread_chart, "Each point is a run. A tall box is a method that depends on luck."),
}
_SIZES = "Both axes are logarithmic. At an open marker some run reached its time limit, and might have needed longer."
_PROFILE = (
    "In what share of the cases a method reached the target within so many times the fastest method's time "
    "(Dolan and Moré, 2002). High at the left is fast; high at the right is reliable."
)
_RUN_COLUMNS = ("instance", "method", "seed", "objective", "bound", "gap", "status", "seconds_to_best", "seconds")


def view_inputs(experiment: Experiment) -> Callable[[], None]:
    """Returns what draws the chosen view, which is called again as results arrive."""
    methods = [entrant.label for entrant in experiment.plan.entrants]
    with st.container(horizontal=True, vertical_alignment="center"):
        views = ["Summary", *_CHARTS, "Time against size", "Profile", "Tours", "Runs"]
        view = st.segmented_control(
            "View",
            views,
            default="Summary",
            required=True,
            key="view",
            label_visibility="collapsed",
            persist_state="session",
        )
        if view == "Profile":
            target = _TOLERANCES[st.selectbox("Target", _TOLERANCES, label_visibility="collapsed", width=200)]
            draw = partial(_chart, view, _PROFILE, lambda runs: comparison.profile_chart(runs, methods, target))
        elif view == "Time against size":
            to_best = st.toggle("To the best tour", help="The time at which each run found its best tour.")
            draw = partial(_chart, view, _SIZES, lambda runs: comparison.size_chart(runs, methods, to_best))
        elif view == "Tours":
            name = st.selectbox("Instance", experiment.plan.instances, label_visibility="collapsed", width=200)
            draw = partial(_tours, experiment, name)
        elif view in _CHARTS:
            make, about = _CHARTS[view]
            draw = partial(_chart, view, about, lambda runs: make(runs, methods))
        else:
            draw = partial(_summary if view == "Summary" else _runs)

    def draw_results() -> None:
        if (runs := experiment.table()).is_empty():
            st.caption("Results appear here as the runs end.")
        else:
            draw(runs)

    return draw_results


def _summary(runs: pl.DataFrame) -> None:
    _table(by_method(runs), "Each method over all its runs", "by-method")
    table = by_instance(runs).drop("runs", "best_gap")
    _table(table.drop("best_known", "known_optimal"), "Each method on each instance", "by-instance")
    proven, count = runs.filter("known_optimal")["instance"].n_unique(), runs["instance"].n_unique()
    known = "the proven optimum" if proven == count else f"the best value found, proven optimal for {proven} of {count}"
    st.caption(f"Gaps are to each instance's best known value: {known}. Times are means over the seeds.")
    failures = runs.filter(status=FAILED).select("method", "instance", "message").unique(maintain_order=True)
    for method, name, reason in failures.head(8).rows():
        st.warning(as_markdown(f"{method} failed on {name}: {reason}"), icon=":material/error:")


def _runs(runs: pl.DataFrame) -> None:
    messages = pl.col("message").replace("", None)
    _table(runs.select(*_RUN_COLUMNS, "stop_reason", messages), "Every run", "runs")


def _table(table: pl.DataFrame, alt: str, key: str) -> None:
    table = for_reading(table)
    config = {}
    for name, kind in table.schema.items():
        label = HEADINGS.get(name, name.replace("_", " ").capitalize())
        fractional = kind.is_float() and (name.endswith("gap") or (table[name] % 1 != 0).any())
        digits = 3 if name.startswith("seconds") else 2 if fractional else 0
        config[name] = (
            st.column_config.NumberColumn(label, alignment="right", format=f"%,.{digits}f")
            if kind.is_numeric()
            else label
        )
    height = 38 + _ROW * min(table.height, 15)
    with st.container(key=key):
        st.dataframe(
            table, height=height, hide_index=True, column_config=config, row_height=_ROW, placeholder="–", alt=alt
        )


def _chart(title: str, about: str, make: Callable[[pl.DataFrame], go.Figure], runs: pl.DataFrame) -> None:
    # The view follows the data while results arrive, and keeps the user's zoom once they have.
    chart(make(runs), "comparison", f"{title}, for {runs.height} runs", height=_HEIGHT, view=f"{title}{id(runs)}")
    st.caption(about)


def _tours(experiment: Experiment, name: str, runs: pl.DataFrame) -> None:
    found = runs.filter(pl.col("tour").is_not_null(), instance=name)
    ranked = found.sort(SIGN * pl.col("objective"), maintain_order=True).rows(named=True)
    best = {run["method"]: run for run in reversed(ranked)}
    shown = [best[entrant.label] for entrant in experiment.plan.entrants if entrant.label in best]
    about = "Each method's best tour. Legs in red are not in the best tour of all."
    st.caption(about if shown else "No run on this instance has a tour.")
    with st.grid(2, min_column_width=300):
        for at, run in enumerate(shown):
            with st.container(border=True, gap=None):
                gap = "the best known" if run["gap"] == 0 else f"gap {printed('gap', run['gap']) or '–'}%"
                words = f"{printed('best', run['objective'])}, {gap}, seed {run['seed']}"
                st.markdown(f"**{as_markdown(run['method'])}**: {as_markdown(words)}")
                figure = comparison.tour_beside(experiment.plan.instances[name], run["tour"], ranked[0]["tour"])
                chart(figure, f"tour-{at}", f"The best tour of {run['method']}", height=340, view=name)
