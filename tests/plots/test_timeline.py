"""The timeline and the map of a day worked by hand."""

import numpy as np
import plotly.graph_objects as go
import pytest

import pctsp
from pctsp.plots.maps.tour_map import tour_map
from pctsp.plots.timeline import timeline_figure
from tests.days import DAY, TOUR


def traces(figure):
    return {trace.name: trace for trace in go.Figure(figure.to_dict()).data}  # which runs Plotly's checks


def spans(trace):
    if trace.type == "bar":
        return [(row, base, base + width) for row, base, width in zip(trace.y, trace.base, trace.x, strict=True)]
    return list(zip(trace.y[::3], trace.x[::3], trace.x[1::3], strict=True))


def test_each_activity_lies_at_its_time():
    figure = timeline_figure(DAY, TOUR)
    drawn = traces(figure)
    assert spans(drawn["Travel"]) == [(1, 8.5, 9), (2, 11, 11.5), (3, 12.25, 12.75), (4, 14.5, 15)]
    assert spans(drawn["Wait"]) == [(1, 9, 10), (3, 12.75, 14)]
    assert spans(drawn["Visit"])[1:4] == [(1, 10, 11), (2, 11.5, 12.25), (3, 14, 14.5)]
    assert spans(drawn["Break"]) == [(3, 12.75, 13.25)]
    assert spans(drawn["Open"]) == [(1, 10, 11), (2, 8.5, 16), (3, 9, 12), (3, 14, 15)]
    # The shop's visit must begin by 14:30, after half an hour of travel and half an hour of lunch.
    assert spans(drawn["May run late"]) == [
        (0, 8.5, 9.5),
        (1, 11, 12.25),
        (2, 12.25, 13.5),
        (3, 14.5, 15.5),
        (4, 15, 16),
    ]
    assert figure.layout.xaxis.ticktext[:2] == ("09:00", "10:00")
    assert figure.layout.yaxis.ticktext[2].startswith("=Farm &lt;b&gt;")


def test_late_stops_are_marked_and_no_slack_is_promised():
    tour = [0, 2, 1, 4]
    drawn = traces(timeline_figure(DAY, tour))
    assert (drawn["Too late"].y, drawn["Too late"].x) == ((2, 3), (10.25, 11.75))
    assert "May run late" not in drawn
    assert "15 min late" in drawn["Stop"].hovertext[2]
    assert traces(tour_map(DAY, tour))["Too late"].x == pytest.approx(DAY.map_points[[1, 4], 0])


def test_the_map_tells_times_and_reasons():
    drawn = traces(tour_map(DAY, TOUR, proven=True))
    assert (
        "Arrive at 09:00<br>Wait 1 h<br>Visit 10:00–11:00<br>May run 1 h 15 min late" in drawn["Visited"].hovertext[0]
    )
    assert [text.rpartition("Skipped. ")[2][:12] for text in drawn["Skipped"].hovertext] == [
        "Closed",
        "Out of reach",
        "Not worth it",
    ]


@pytest.mark.parametrize("tour", [[0], [0, 1], [0, 2, 1]])
@pytest.mark.parametrize("end", [None, "any"])
def test_a_clock_with_no_unit_and_a_missing_connection(tour, end):
    instance = pctsp.Instance([[0, 4, 4], [4, 0, 4], [4, np.inf, 0]], windows={1: [(6, np.inf)]}, end=end)
    figure = timeline_figure(instance, tour)
    assert traces(figure)["Stop"].x[:2] == {1: (0, 0)[: 1 + (end is None)], 2: (0, 6), 3: (0, 4)}[len(tour)]
    assert np.isfinite(figure.layout.xaxis.range).all()
    assert traces(tour_map(instance, tour))
