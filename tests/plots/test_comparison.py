import plotly.graph_objects as go
import pytest

import pctsp
from pctsp.experiments.summary import runs_table
from pctsp.plots import comparison
from pctsp.plots.style import RED
from tests.experiments.test_experiments import ROWS

CHARTS = [
    comparison.gap_chart,
    comparison.spread_chart,
    comparison.size_chart,
    lambda runs, methods: comparison.profile_chart(runs, methods, 0),
]


@pytest.mark.parametrize("chart", CHARTS)
def test_a_chart_is_valid_with_every_method_and_with_nothing_but_a_failure(chart):
    checked = go.Figure(chart(runs_table(ROWS), ["exact", "quick"]).to_dict())
    assert [trace.name for trace in checked.data] == ["exact", "quick"]
    assert not any(any(trace.y) for trace in go.Figure(chart(runs_table(ROWS[4:5]), ["exact"]).to_dict()).data)


def test_a_gap_is_drawn_at_its_tick():
    figure = comparison.spread_chart(runs_table(ROWS), ["quick"])
    ticks = dict(zip(figure.layout.yaxis.ticktext, figure.layout.yaxis.tickvals, strict=True))
    assert list(figure.data[0].y[:2]) == pytest.approx([ticks["0%"], ticks["10%"]])


def test_only_legs_that_the_best_tour_lacks_are_picked_out():
    instance = pctsp.Instance(coordinates=[[0, 0], [1, 0], [2, 1], [3, 5]])
    figure = comparison.tour_beside(instance, [0, 2, 1], best=[0, 1, 2, 3]).to_dict()
    (red,) = (
        trace for trace in figure["data"] if trace["mode"] == "lines" and trace.get("line", {}).get("color") == RED
    )
    assert [x for x in red["x"] if x is not None and x == x] == [0, 2]
