import numpy as np
import pytest

import pctsp
from pctsp.plots.lessons.tags import Tags
from pctsp.plots.maps.labelling import label_sides
from pctsp.plots.maps.tour_map import tour_map


def test_a_label_avoids_an_edge_where_it_can_and_covers_one_where_it_must():
    points = np.array([(0, 0), (560, 0)], dtype=float)
    upward = np.array([[(0, 0), (0, 60)]], dtype=float)
    star = np.array([[(0, 0), (x, y)] for x in (-40, 0, 40) for y in (-20, 0, 20)], dtype=float)
    assert label_sides(points, ["Mill", "Quay"], upward) == ["bottom center", "top center"]
    assert label_sides(points, ["Mill", "Quay"], star)[0] is not None


def test_tags_of_one_node_take_different_sides_and_none_is_left_out():
    tags = Tags(np.array([(0, 0), (500, 0)], dtype=float), disc=30)
    for _ in range(5):
        tags.at_node(0, "12")
    shifts = [(np.sign(tag["xshift"]), np.sign(tag["yshift"])) for tag in tags.annotations]
    assert shifts[:4] == [(0, -1), (0, 1), (1, 0), (-1, 0)]
    assert len(shifts) == 5


@pytest.mark.parametrize("size", [61, 400])
def test_every_visited_node_has_its_number_and_name_whatever_the_size(size):
    instance, tour = pctsp.generate("uniform", size), [0, *range(size - 1, 10, -1)]
    texts = [trace for trace in tour_map(instance, tour).data if trace.text]
    names = texts[-1].meta
    numbers = (names["nodes"], names["numbers"]) if size > 100 else (texts[0].meta["nodes"], texts[0].meta["inside"])
    assert [dict(zip(*numbers, strict=True))[node] for node in tour[1:]] == [str(n) for n in range(1, len(tour))]
    assert dict(zip(names["nodes"], names["names"], strict=True)) == {n: f"#{n + 1}" for n in range(size)}
    assert len(texts[-1].text) > 10  # also without the page's script


def test_places_have_a_start_and_stops_and_benchmarks_a_depot_and_nodes():
    for instance, names in (
        (pctsp.load_sample("brazil"), {"Start", "Stop, sized by prize"}),
        (pctsp.generate("uniform", 5), {"Depot", "Node, sized by prize"}),
    ):
        assert {trace.name for trace in tour_map(instance).data if trace.customdata} >= names
