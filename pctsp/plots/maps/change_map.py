"""Before and after on one map."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from pctsp.analysis.change import Change, legs_of
from pctsp.plots.maps.canvas import Canvas
from pctsp.plots.maps.places import Places, places
from pctsp.plots.maps.tour_map import draw_nodes, line_width, node_sizes
from pctsp.plots.maps.ways import draw_roads, ways_taken
from pctsp.plots.style import BLUE, GREEN, RED


def change_map(change: Change, *, selected: Sequence[int] = ()) -> go.Figure:
    """The new tour, with what it gained and lost. A lost edge is drawn where its ends were."""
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
    legs = legs_of(change.after.tour or [], instance.closed)
    kept = ways_taken(canvas, instance, [leg for leg in legs if leg not in gained])
    new = ways_taken(canvas, instance, change.edges_gained)
    if now is not then:
        canvas.edges(ways_taken(canvas, original, change.edges_lost, first_point=size), RED, "Lost", width, "dot")
    draw_roads(canvas, instance)
    canvas.edges(kept, BLUE, width=width)
    canvas.edges(new, GREEN, "Gained", width + 1.8)
    canvas.arrows(kept, BLUE)
    canvas.arrows(new, GREEN)
    halos = np.concatenate([node_sizes(instance), node_sizes(original)]) + 9
    canvas.nodes(change.nodes_gained, "Added", "rgba(15, 163, 127, 0.45)", "circle", halos + 2)
    if now is not then:
        canvas.nodes([size + node for node in change.nodes_lost], "Dropped", RED, "square-open", halos - 2)
    draw_nodes(canvas, instance, change.after.tour, selected)
    return canvas.figure(legend_aside=True)
