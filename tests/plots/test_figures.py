import json

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.spatial.distance import pdist

import pctsp
from pctsp.formats.samples import list_samples
from pctsp.plots.break_even import break_even_chart
from pctsp.plots.maps.change_map import change_map
from pctsp.plots.maps.places import coordinates_at, places
from pctsp.plots.maps.tour_map import tour_map
from pctsp.plots.positions import position_heat_map, prizes_against_travel
from pctsp.plots.progress import phase_chart, progress_chart
from pctsp.plots.trade_off import trade_off_chart
from tests.support import awkward_instance

SQUARE = [(0, 0), (0, 10), (10, 10), (10, 0)]


def traces(figure):
    """The named traces, after the checks that building a figure skips."""
    return {trace.name: trace for trace in go.Figure(json.loads(figure.to_json())).data}


@pytest.mark.parametrize(
    "instance", [sample.load() for sample in list_samples()] + [*map(awkward_instance, range(0, 30, 5))]
)
def test_every_node_is_drawn_once_and_can_be_picked(instance):
    others = [
        node for node in range(instance.size) if node not in (instance.depot, *getattr(instance, "forbidden", ()))
    ]
    for tour in (None, [instance.depot, *others[:: 1 + (instance.problem == "PCTSP")]]):
        for street in (False, True):
            drawn = traces(tour_map(instance, tour, street=street)).values()
            assert sorted(node for trace in drawn for node in trace.customdata or ()) == list(range(instance.size))


def test_the_map_tells_nodes_apart_by_shape_and_size_and_shows_the_direction():
    instance = pctsp.Instance(coordinates=SQUARE, prizes=[0, 1, 9, 1], labels=["D", "<b>A</b>", "B", "C"])
    figure = tour_map(instance, [0, 1, 2])
    drawn = traces(figure)
    assert len({drawn[name].marker.symbol for name in ("Start", "Visited", "Skipped")}) == 3
    assert drawn["Visited"].marker.size[0] < drawn["Visited"].marker.size[1]
    assert "&lt;b&gt;A&lt;/b&gt;" in drawn["Visited"].hovertext[0]
    assert next(trace.marker.angle for trace in figure.data if trace.marker.angle) == pytest.approx([0, 90, -135])


def test_geographic_maps_keep_proportion_and_the_date_line_whole():
    instance = pctsp.Instance(coordinates=[(59, 179), (61, -179)], metric="great_circle")
    assert tour_map(instance).layout.yaxis.scaleratio == pytest.approx(2)
    assert places(instance).points.tolist() == [[179, 59], [181, 61]]
    assert coordinates_at(instance, 181, 61) == [61, -179]
    minutes = pctsp.Instance(coordinates=[(10.3, -20.45), (11, -21)], metric="GEO")
    assert coordinates_at(minutes, *minutes.map_points[0]) == [10.3, -20.45]


def test_costs_from_a_plane_are_drawn_as_that_plane():
    plane = pctsp.generate("uniform", 90)
    points, caption = places(pctsp.Instance(plane.costs))
    assert "Schematic" in caption
    assert pdist(points) == pytest.approx(pdist(plane.coordinates), abs=3)


@pytest.mark.parametrize("size", [30, 500])
def test_a_random_matrix_is_drawn_along_its_tour_with_room_for_each_node(size):
    tour = [0, *np.random.default_rng(1).permutation(range(1, size))[: size * 3 // 4].tolist()]
    points, caption = places(pctsp.generate("chaves2005", size), tour)
    assert "Schematic" in caption
    assert pdist(points).min() > 0.03
    assert np.linalg.norm(np.diff(points[tour[1:]], axis=0), axis=1).max() < 0.25


def test_priorities_are_marked_and_the_chosen_cells_outlined():
    instance = pctsp.PriorityInstance(coordinates=SQUARE, prizes=1, priority_prizes={(1, 1): 5, (1, 3): 4})
    drawn = traces(tour_map(instance, [0, 1, 2, 3]))
    assert [drawn[name].customdata for name in ("Priority won", "No priority", "Priority missed")] == [(1,), (2,), (3,)]
    outline = traces(position_heat_map(instance, [0, 1, 2, 3]))["Chosen by the tour"]
    corners = np.array([outline.x, outline.y], dtype=float).reshape(2, -1, 6)[:, :, :4]
    assert corners.mean(axis=2).T.tolist() == [[0, 3], [1, 0], [2, 1], [3, 2]]
    bars = traces(prizes_against_travel(instance, {"A": [0, 1, 2, 3]}))
    assert [bars[name].y for name in ("Prizes", "Travel", "Profit")] == [(9,), (40,), (-31,)]


def test_the_figures_of_analyses_show_their_numbers():
    instance = pctsp.Instance(coordinates=SQUARE, prizes=1, penalties=[0, 50, 50, 1])
    change = pctsp.what_if(instance, [pctsp.Edit.remove(1), pctsp.Edit.require(2)])
    drawn = traces(change_map(change))
    assert (drawn["Dropped"].x, drawn["Dropped"].y, drawn["Added"].x, drawn["Added"].y) == ((0,), (10,), (10,), (0,))
    ranked = traces(break_even_chart(instance, [pctsp.break_even(instance, node) for node in (1, 2, 3)]))
    assert ranked["Skipped: the cost of visiting it"].x == (0,)
    assert traces(trade_off_chart(instance, list(pctsp.trade_off(instance, 5))))["Proven optimal"].x == (3, 4)
    result = change.after
    assert traces(progress_chart(result.history, result.seconds))["Best tour"].y[-1] == result.objective
    assert traces(phase_chart({"Root": 2.0}))[None].x == (2,)


def test_a_ranked_bar_is_no_wider_than_its_own_place():
    instance = pctsp.Instance(coordinates=[[0, 0], [1, 0], [0, 9], [-4, 0], [0, -50]], penalties=[0, 3, 3, 30, 3])
    chart = break_even_chart(instance, [pctsp.break_even(instance, node) for node in range(1, 5)])
    assert sorted(place for bars in chart.data for place in bars.x) == [0, 1, 2, 3]
    assert [bars.width < 1 for bars in chart.data] == [True, True]
