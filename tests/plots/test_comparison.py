import plotly.graph_objects as go
import pytest

import pctsp
from pctsp.experiments.plan import BestKnown
from pctsp.plots import comparison
from pctsp.plots.style import RED
from tests.experiments.records import ROWS, results_of, row


@pytest.mark.parametrize("chart", ["gap", "spread", "size", "profile"])
def test_a_chart_is_valid_with_every_method_and_with_nothing_but_a_failure(chart):
    checked = go.Figure(comparison.comparison_chart(results_of(ROWS), chart).to_dict())
    assert [trace.name for trace in checked.data] == ["exact", "quick"]
    failure = go.Figure(comparison.comparison_chart(results_of(ROWS[4:5]), chart).to_dict())
    assert not any(any(trace.y) for trace in failure.data)


def test_a_sweep_is_one_line_through_its_values():
    rows = [row("a", f"cs:alpha={alpha}", 1, (1, value)) for alpha, value in ((0.1, 110), (0.5, 100), (0.9, 125))]
    (line,) = go.Figure(comparison.sweep_chart(results_of(rows)).to_dict()).data
    assert (line.name, line.x, line.y) == ("cs", ("0.1", "0.5", "0.9"), (10, 0, 25))


def test_a_run_that_beats_the_best_known_value_is_drawn_below_zero():
    figure = comparison.spread_chart(results_of(ROWS[:2], {"a_1": BestKnown(125)}))
    assert figure.layout.yaxis.range[0] < figure.data[0].y[0] < 0


def test_a_gap_is_drawn_at_its_tick():
    figure = comparison.spread_chart(results_of(ROWS))
    ticks = dict(zip(figure.layout.yaxis.ticktext, figure.layout.yaxis.tickvals, strict=True))
    assert list(figure.data[1].y[:2]) == pytest.approx([ticks["0%"], ticks["10%"]])


def test_only_legs_that_the_best_tour_lacks_are_picked_out():
    instance = pctsp.Instance(coordinates=[[0, 0], [1, 0], [2, 1], [3, 5]])
    figure = comparison.tour_beside(instance, [0, 2, 1], best=[0, 1, 2, 3]).to_dict()
    (red,) = (
        trace for trace in figure["data"] if trace["mode"] == "lines" and trace.get("line", {}).get("color") == RED
    )
    assert [x for x in red["x"] if x is not None and x == x] == [0, 2]
