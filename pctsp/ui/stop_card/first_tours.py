"""The first tours after an edit. The browser draws them over the map, well before the page has been drawn again."""

import numpy as np

from pctsp.analysis.facts import compared_parts
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.ui.stop_card.messages import FirstTour
from pctsp.ui.stop_card.sliders import tour_id
from pctsp.ui.stop_card.tours import drawn_tour, legs_in, ways
from pctsp.workspace.workspace import Workspace

_SEARCHED = 0.05  # seconds; a solve first reports the tour that it was started from


def first_tour(workspace: Workspace, shown: AnyInstance, day: int | None, last: str) -> FirstTour | None:
    """The best tour so far, if the instance is no longer the one `shown` and the tour's id is not `last`.

    There is none if the nodes have changed, since the map on the screen then lacks their places.
    """
    work = workspace.work  # read once, because the tab's own thread may replace it
    instance, key = work.history.instance, work.key()
    if instance is shown:
        return None
    if (solving := work.solves.get(key)) is not None and not solving.over:
        progress = solving.progress
        tour = progress.tour if progress is not None and progress.seconds >= _SEARCHED else None
    else:
        tour = result.tour if (result := work.results.get(key)) else None
    if tour is None or tour_id(tour) == last or not _has_same_map(instance, shown):
        return None
    parts, drawn = evaluate(instance, tour), drawn_tour(instance, tour, day)
    figures = [figure.texts() for figure in compared_parts(instance, parts, instance, parts)]
    return FirstTour(tour_id(tour), drawn, ways(instance, sorted(legs_in(drawn))), figures)


def _has_same_map(instance: AnyInstance, shown: AnyInstance) -> bool:
    if any(getattr(instance, name) != getattr(shown, name) for name in ("labels", "depot", "end", "days")):
        return False
    return np.array_equal(instance.coordinates, shown.coordinates)  # type: ignore[arg-type]
