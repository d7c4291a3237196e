"""Before and after on one map."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from pctsp.analysis.change import Change
from pctsp.plots.maps.canvas import Canvas
from pctsp.plots.maps.days import draw_legs, legs_by_day
from pctsp.plots.maps.places import Places, places
from pctsp.plots.maps.tour_map import draw_nodes, line_width, marker_sizes, node_sizes
from pctsp.plots.maps.ways import draw_roads, draw_ways
from pctsp.plots.style import GREEN, RED

_GAINED = "rgba(15, 163, 127, 0.3)"


def change_map(change: Change, *, selected: Sequence[int] = (), day: int | None = None) -> go.Figure:
    """The new tour, with what it gained and lost. A lost edge is drawn where its ends were.

    Of several days, `day` is the only one to draw, from 0.
    """
    instance, original, size = change.instance, change.original, change.instance.size
    then = places(original, change.before.tour)
    if instance.coordinates is not None and original.coordinates is not None:
        now = places(instance)
    elif None in change.origins:
        now = then = places(instance, change.after.tour)
    else:  # a schematic keeps the old tour's layout, so that only the changes stand out
        now = Places(then.points[np.array(change.origins)], then.caption.replace("in tour", "in the old tour's"))
    # The original's nodes follow the edited instance's, as points that only lost things use.
    canvas = Canvas(Places(np.vstack([now.points, then.points]), now.caption), instance.geographic)
    gained, width = set(change.edges_gained), line_width(instance)
    legs = legs_by_day(instance, change.after.tour, day)
    new = [leg for each in legs.values() for leg in each if leg in gained]
    if now is not then:
        old = {leg for each in legs_by_day(original, change.before.tour, day).values() for leg in each}
        lost = [leg for leg in change.edges_lost if leg in old]
        draw_ways(canvas, original, lost, RED, "Lost", width=width, dash="dot", arrows=False, first_point=size)
    if instance.days > 1:  # a new leg keeps the colour and dash of its day, on a green band
        draw_ways(canvas, instance, new, _GAINED, "Gained", width=width + 7, arrows=False)
        draw_legs(canvas, instance, legs, width, day)
    else:
        draw_legs(canvas, instance, {0: [leg for leg in legs.get(0, []) if leg not in gained]}, width)
        ahead = [leg for leg in new if leg[1] not in instance.done]
        draw_ways(canvas, instance, ahead, GREEN, "Gained", width=width + 1.8)
    draw_roads(canvas, instance)
    halos = np.concatenate([marker_sizes(instance, change.after.tour, day), node_sizes(original)]) + 9
    canvas.nodes(change.nodes_gained, "Added", "rgba(15, 163, 127, 0.45)", "circle", halos + 2)
    if now is not then:
        # The mark of a node that is still in its place belongs to that node, and moves with it on the page.
        points = canvas.points
        stayed = {old: new for new, old in enumerate(change.origins) if old in change.nodes_lost}
        stayed = {
            old: new for old, new in stayed.items() if old is not None and (points[size + old] == points[new]).all()
        }
        dropped = [stayed.get(node, size + node) for node in change.nodes_lost]
        canvas.nodes(dropped, "Dropped", RED, "square-open", halos - 2)
    draw_nodes(canvas, instance, change.after.tour, selected, day=day)
    return canvas.figure(legend_aside=True)
