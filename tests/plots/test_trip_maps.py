"""Maps of trips: coasts and the scale bar, open tours, roads, units, and what Python and Jupyter show."""

import re
import subprocess
import sys

import numpy as np
import pytest

import pctsp
from pctsp.analysis.facts import question_in_words, tour_figures
from pctsp.analysis.trade_off import BudgetTradeOff
from pctsp.plots.maps.change_map import change_map
from pctsp.plots.maps.labelling import label_sides
from pctsp.plots.maps.tour_map import tour_map
from pctsp.plots.plot import plot
from pctsp.plots.style import BLUE
from pctsp.plots.trade_off import trade_off_chart
from pctsp.problem.roads import Roads
from tests.support import ROOT

UNITS = {"distance": "km", "length": "h", "money": "€"}
TRIP = pctsp.Instance(
    coordinates=[(0, 0), (0, 60), (80, 60), (80, 0)],
    prizes=[0, 100, 200, 1],
    labels=["Home", "<b>$A$</b>", "B", "C"],
    objective="profit",
    end=2,
    speed=40,
    service=0.25,
    cost_per_unit=0.8,
    units=UNITS,
    name="trip",
)


def places(*points):
    return pctsp.Instance(coordinates=points, metric="great_circle")


def shape(figure, name):
    return next((shape for shape in figure.layout.shapes if shape.name == name), None)


def lines(shape):
    return [np.array(re.findall(r"(-?[\d.]+),(-?[\d.]+)", part), dtype=float) for part in shape.path.split("M")[1:]]


def is_sea(figure, latitude, longitude):
    """By the even-odd rule, as the browser fills the path."""
    crossings = 0
    for ring in lines(shape(figure, "Coasts")):
        a, b = ring, np.roll(ring, -1, axis=0)
        spans = (a[:, 1] > latitude) != (b[:, 1] > latitude)
        a, b = a[spans], b[spans]
        crossings += (a[:, 0] + (latitude - a[:, 1]) / (b[:, 1] - a[:, 1]) * (b[:, 0] - a[:, 0]) > longitude).sum()
    return crossings % 2 == 1


def drawn_legs(figure, name=""):
    trace = next(t for t in figure.data if t.mode == "lines" and t.name == name and (name or t.line.color == BLUE))
    return np.array([trace.x, trace.y], dtype=float).T.reshape(-1, 3, 2)[:, :2].tolist()


@pytest.mark.parametrize(
    ("corners", "land", "sea"),
    [
        ([(51.5, -0.1), (48.9, 2.4)], [(51.5, -0.1), (48.9, 2.4), (50.85, 4.35)], [(50.3, 0), (52.5, 3)]),
        ([(-17.8, 177.9), (-16.8, -179.9)], [(-17.8, 177.9)], [(-19.5, 181)]),
        ([(40.4, 49.9), (43.6, 51.2)], [(41, 55)], [(42, 50.5)]),
        ([(39.7, -105), (39.1, -104.6)], [(39.7, -105), (38.5, -103.5)], []),
        ([(-60, -170), (70, 0), (0, 120)], [(25, 10), (-25, 135), (-80, 20), (62, 100)], [(-30, 80), (-30, -15)]),
    ],
    ids=["the Channel", "the date line", "the Caspian", "far inland", "the world"],
)
def test_land_and_sea_lie_where_an_atlas_has_them(corners, land, sea):
    figure = tour_map(places(*corners))
    assert [is_sea(figure, *place) for place in [*land, *sea]] == [False] * len(land) + [True] * len(sea)
    assert len(figure.to_json()) < 400_000


def test_a_border_passes_between_strasbourg_and_kehl():
    figure = tour_map(places((48.58, 7.75), (48.0, 7.85)))
    border = np.vstack(lines(shape(figure, "Borders")))
    assert np.abs(border - (7.80, 48.58)).sum(axis=1).min() < 0.05


@pytest.mark.parametrize("corners", [[(59, 10), (61, 14)], [(41.89, 12.48), (41.9, 12.5)], [(0, 0), (0, 0)]])
def test_the_scale_bar_is_as_long_as_it_says(corners):
    bar, latitude = shape(tour_map(places(*corners)), "Scale"), np.mean(corners, axis=0)[0]
    number, unit = bar.label.text.split()
    km = float(number) / (1000 if unit == "m" else 1)
    assert places((latitude, bar.x0), (latitude, bar.x1)).costs[0, 1] == pytest.approx(km, rel=1e-3)


def test_an_open_tour_is_drawn_open_and_hovers_have_units():
    figure = tour_map(TRIP, [0, 1, 2])
    named = {trace.name: trace for trace in figure.data}
    assert drawn_legs(figure) == [[[0, 0], [0, 60]], [[0, 60], [80, 60]]]
    assert (named["Start"].customdata, named["End"].customdata) == ((0,), (2,))
    assert named["End"].hovertext[0].endswith("Prize €200<br>Stay 15 min<br>Stop 2, reached after 3 h 45 min")
    assert drawn_legs(change_map(pctsp.what_if(TRIP, [pctsp.Edit.end(None)])), "Gained")[-1][1] == [0, 0]


def test_distance_time_and_money_stay_apart():
    assert tour_figures(TRIP, [0, 1, 2]) == {
        "Prizes": "€300",
        "Less travel": "€112",
        "Distance": "140 km",
        "Time": "4 h",
        "Stops": "2 of 3",
    }
    assert question_in_words(TRIP.replace(objective="prize", budget=8)) == (
        "Which trip from Home to B that takes at most 8 h collects the most?"
    )


def test_a_leg_is_drawn_along_its_roads():
    roads = Roads(2, [0, 2, 3], [2, 3, 1], [1, 1, 1], ["Cross", "Nowhere"], [(0, 5), (np.nan, np.nan)])
    farm = pctsp.Instance(coordinates=[(0, 0), (5, 5)], roads=roads, shortest_paths=True, end=1)
    figure = tour_map(farm, [0, 1])
    assert drawn_legs(figure) == [[[0, 0], [0, 5]], [[0, 5], [5, 5]]]
    assert drawn_legs(figure, "Road") == [[[0, 0], [0, 5]]]


def test_a_label_with_no_free_side_is_left_out():
    ring = [(x, y) for x in (-25, 0, 25) for y in (-14, 0, 14) if x or y]
    points = np.array([(0, 0), *ring, (560, 0)], dtype=float)
    assert label_sides(points, ["Middle"] * len(points), np.empty((0, 2, 2)))[0] is None


def test_a_curve_of_budgets_has_a_step_for_each_better_tour():
    results = [pctsp.solve(TRIP.replace(forbidden=[1, 3])), pctsp.solve(TRIP), pctsp.solve(TRIP)]
    figure = trade_off_chart(TRIP, list(map(BudgetTradeOff, [3, 4, 5], results)))
    assert (list(figure.data[0].x), list(figure.data[0].y)) == ([3, 4, 5], [120, 188, 188])
    assert (figure.layout.xaxis.title.text, figure.layout.yaxis.title.text) == ("Budget (h)", "Profit (€)")


def test_plot_gives_the_pages_map_and_refuses_another_instances_result():
    result = pctsp.solve(TRIP)
    assert drawn_legs(plot(TRIP, result)) == drawn_legs(tour_map(TRIP, [0, 1, 2]))
    assert shape(plot(pctsp.load_sample("brazil")), "Coasts") is not None
    with pytest.raises(pctsp.InputError, match="result's tour"):
        plot(places((0, 0), (1, 1)), result)


def test_importing_plot_does_not_import_plotly():
    code = "import sys, pctsp.plots.plot; sys.exit('plotly' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_jupyter_shows_labels_as_text_and_figures_with_units():
    result = pctsp.solve(TRIP)
    shown = result._repr_html_()
    assert "Home → &lt;b&gt;<span>$</span>A<span>$</span>&lt;/b&gt; → B</p>" in shown
    assert all(words in shown for words in ("Proven optimal", "€188", "4 h"))
    assert "0 → 1 → 2" in pctsp.Result.from_dict(result.to_dict())._repr_html_()
    assert all(words in TRIP._repr_html_() for words in ("trip from Home to B", "40 km/h", "&lt;b&gt;"))
    assert "Position 1" in pctsp.load_sample("shuttle")._repr_html_()
