import numpy as np

from pctsp.plots.lessons.tags import Tags
from pctsp.plots.maps.labelling import label_sides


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
