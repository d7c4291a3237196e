"""Maps and timelines of several days, and of a trip that is under way."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

import pctsp
from pctsp.analysis.change import compare
from pctsp.plots.day_styles import day_style
from pctsp.plots.maps.change_map import change_map
from pctsp.plots.maps.dashes import cut_into_dashes
from pctsp.plots.maps.tour_map import tour_map
from pctsp.plots.style import DONE_GREY
from pctsp.plots.timeline import timeline_figure
from tests.formats.test_tours_of_several_days import result_of
from tests.three_days import TOUR, TRIP, UNDER_WAY

NODE_AT = {tuple(point): node for node, point in enumerate(TRIP.map_points.tolist())}


def checked(figure):
    return go.Figure(json.loads(figure.to_json())).data


def legs(figure, colour):
    """The pairs of nodes that lines of this colour join."""
    lines = [trace for trace in checked(figure) if trace.mode == "lines" and trace.line.color == colour]
    nodes = [NODE_AT[point] for line in lines for point in zip(line.x, line.y, strict=True) if point[0] is not None]
    return list(zip(nodes[::2], nodes[1::2], strict=True))


def hovers(figure):
    traces = [trace for trace in checked(figure) if trace.customdata]
    return {node: text for trace in traces for node, text in zip(trace.customdata, trace.hovertext, strict=True)}


def test_all_days_of_a_month_differ_without_colour_and_without_markers():
    styles = [day_style(day) for day in range(31)]
    assert len({(style.dash, style.symbol) for style in styles}) == 31
    assert len({(style.dash, style.colour) for style in styles}) == 31


@pytest.mark.parametrize("end", [None, "any"])
def test_each_day_has_its_own_legs_and_numbers(end):
    figure = tour_map(TRIP.replace(end=end), TOUR)
    assert legs(figure, day_style(0).colour) == [(0, 1), (1, 2), (2, 0)][: 2 if end else 3]
    assert legs(figure, day_style(2).colour) == [(0, 3), (3, 0)][: 1 if end else 2]
    assert [trace.text for trace in checked(figure) if trace.mode == "text"] == [("1", "2", "1")]
    assert "Wednesday 3 March, stop 1<br>Arrive at 09:00<br>Wait 1 h" in hovers(figure)[3]


def test_one_day_is_shown_alone_and_every_node_can_still_be_picked():
    figure = pctsp.plot(TRIP, result_of(TRIP, TOUR), day=2)
    assert (legs(figure, day_style(0).colour), legs(figure, day_style(2).colour)) == ([], [(0, 3), (3, 0)])
    assert sorted(hovers(figure)) == list(range(7))
    for day in (3, -1, 1.5, "Monday", True):
        with pytest.raises(pctsp.InputError, match="from 0 to 2"):
            pctsp.plot(TRIP, day=day)


def test_what_has_been_driven_is_grey():
    figure = tour_map(UNDER_WAY, TOUR)
    assert (legs(figure, DONE_GREY), legs(figure, day_style(0).colour)) == ([(0, 1)], [(1, 2), (2, 0)])
    now = next(trace for trace in checked(figure) if trace.name == "Now, 09:45")
    assert NODE_AT[now.x[0], now.y[0]] == 1
    assert legs(tour_map(TRIP.replace(done=[1, 2, 0])), DONE_GREY) == [(0, 1), (1, 2), (2, 0)]


def test_a_street_map_cuts_its_own_dashes():
    dashes = cut_into_dashes(np.array([[[0, 0], [2, 0]], [[1, 1], [1, 1]]]), np.array([20, 0]), (5, 3))
    assert dashes[:, :, 0] == pytest.approx(np.array([[0, 0.5], [0.8, 1.3], [1.6, 2]]))
    traces = checked(tour_map(TRIP, TOUR, street=True))
    assert max(len(trace.lon) for trace in traces if trace.line.color == day_style(2).colour) > 30


def test_the_change_map_keeps_the_days_apart():
    after = [0, 1, 0, 2, 0, 3]
    change = compare(TRIP, result_of(TRIP, TOUR), TRIP, result_of(TRIP, after), list(range(7)))
    assert legs(change_map(change), day_style(1).colour) == [(0, 2), (2, 0)]
    lost = next(trace for trace in checked(change_map(change, day=0)) if trace.name == "Lost")
    assert (1, 2) in legs(change_map(change, day=0), lost.line.color)
    assert "Lost" not in [trace.name for trace in checked(change_map(change, day=2))]


def bars(figure, name):
    trace = next(trace for trace in checked(figure) if trace.name == name)
    return [
        (row, begin, begin + width) for row, begin, width in zip(trace.y, trace.base, trace.x, strict=True) if width
    ]


def test_the_timeline_has_a_row_a_day_or_one_day_stop_by_stop():
    assert bars(timeline_figure(TRIP, TOUR), "Visit") == [(0, 9, 9.5), (0, 10.5, 11), (2, 10, 10.5)]
    wednesday = timeline_figure(TRIP, TOUR, day=2)
    assert bars(wednesday, "Visit") == bars(wednesday, "Open") == [(1, 10, 10.5)]
    checked(timeline_figure(TRIP, TOUR, day=1))


def test_the_timeline_marks_now():
    figure = timeline_figure(UNDER_WAY, TOUR, day=0)
    assert (bars(figure, "Done"), bars(figure, "Visit")) == ([(1, 9, 9.75)], [(2, 10.75, 11.25)])
    assert [trace.x for trace in checked(figure) if trace.name.startswith("Now")] == [(9.75, 9.75)]
    assert not any(trace.name.startswith("Now") for trace in checked(timeline_figure(UNDER_WAY, TOUR, day=2)))
