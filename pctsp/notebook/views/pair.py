"""Two solves of the history side by side."""

from pctsp.analysis.change import compare
from pctsp.analysis.editing.edits import edited
from pctsp.analysis.facts import distance_name, map_alt, result_figures
from pctsp.analysis.vocabulary import vocabulary
from pctsp.experiments.method_words import changed_options, method_in_words
from pctsp.notebook.entry import Entry
from pctsp.notebook.views.cells import InstanceReader
from pctsp.notebook.views.differences import differences, matched_nodes
from pctsp.notebook.views.questions import side_by_side
from pctsp.notebook.views.view import MAP_HEIGHT, CellView, chart_of
from pctsp.plots.maps.change_map import change_map
from pctsp.plots.maps.tour_map import tour_map
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.wording import duration, sentence

_MOST_DIFFERENCES = 12


def pair_view(read: InstanceReader, older: Entry, newer: Entry) -> CellView:
    """The tours share one map where the instances are edits of one, or have the same nodes."""
    first, second = (edited(read(entry.instances[0], entry.body["name"]), entry.edits) for entry in (older, newer))
    view = CellView(title="Two solves side by side", remarks=[_differences_in_words(first, second)])
    if first.problem == second.problem and (older.instances == newer.instances or _same_places(first, second)):
        origin_of = {new: old for old, new in zip(*matched_nodes(first, second), strict=True)}
        change = compare(first, older.result, second, newer.result, [origin_of.get(n) for n in range(second.size)])
        view.answer = f"From the older to the newer: {change.summary}"
        view.charts.append(chart_of(change_map(change), "Both tours on one map", MAP_HEIGHT))
    else:
        view.remarks.append("The older tour is drawn first.")
        for instance, result in ((first, older.result), (second, newer.result)):
            view.charts.append(chart_of(tour_map(instance, result.tour), map_alt(instance, result), MAP_HEIGHT))
    view.tables.append(side_by_side({"Older": _column(first, older), "Newer": _column(second, newer)}))
    return view


def _same_places(first: AnyInstance, second: AnyInstance) -> bool:
    if first.labels != second.labels or first.coordinates is None or second.coordinates is None:
        return False
    return first.coordinates.tolist() == second.coordinates.tolist()


def _differences_in_words(first: AnyInstance, second: AnyInstance) -> str:
    phrases = differences(first, second)
    if len(phrases) > _MOST_DIFFERENCES:
        phrases[_MOST_DIFFERENCES:] = ["and more"]
    noun = vocabulary(second).instance
    return sentence(f"the {noun}s differ: {'; '.join(phrases)}" if phrases else f"the {noun} is the same")


def _column(instance: AnyInstance, entry: Entry) -> dict[str, str]:
    """The distance is always there, since the cost of travel at another rate does not compare."""
    result = entry.result
    figures = {"Entry": entry.heading, "Result": result.verdict} | result_figures(instance, result)
    if result.tour is not None:
        figures[distance_name(instance)] = instance.shown_units.distance_text(evaluate(instance, result.tour).distance)
    options = changed_options(result.method, result.options, instance.problem)
    method = method_in_words(result.method, options, instance.problem)
    return figures | {"Method": f"{method}, seed {result.seed}", "Solved in": duration(result.seconds)}
