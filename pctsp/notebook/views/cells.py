"""The view of any cell but text."""

from collections.abc import Callable
from functools import lru_cache

from pctsp.experiments.exports import printed_rows
from pctsp.experiments.results import Results
from pctsp.formats.tables.writer import csv_text
from pctsp.notebook.bodies import MALFORMED, intact
from pctsp.notebook.cell import QUESTIONS, Cell
from pctsp.notebook.store import Store
from pctsp.notebook.views.questions import instance_view, question_view, shown
from pctsp.notebook.views.stored_figures import safe_figure
from pctsp.notebook.views.view import MAP_HEIGHT, Chart, Table, View, chart_of
from pctsp.plots.comparison import CHARTS, comparison_chart
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.wording import amount, counted

InstanceReader = Callable[[str, str | None], AnyInstance]  # as `Store.instance`
RUN_COLUMNS = ("instance", "method", "seed", "objective", "bound", "gap", "status", "seconds")
_INSTANCES_REMEMBERED = 3
_FINDINGS_SHOWN = 6
_LESSON_CHART_HEIGHT = 260


def instance_reader(store: Store) -> InstanceReader:
    """Remembers the last few instances, since many cells share one and a large one is slow to read."""
    return lru_cache(_INSTANCES_REMEMBERED)(store.instance)


def cell_view(cell: Cell, read: InstanceReader) -> View:
    """A cell that cannot be shown says why, so that it does not take its document with it."""
    try:
        intact(cell.body)
        if cell.kind == "instance":
            return instance_view(read(cell.instances[0], cell.body["name"]), cell)
        if cell.kind in QUESTIONS:
            return question_view(read(cell.instances[0], cell.body["name"]), cell)
        if cell.kind == "experiment":
            return _experiment(cell, experiment_results(cell, read))
        return _lesson(cell) if cell.kind == "lesson" else _table(cell)
    except InputError as error:
        return View(title=cell.kind.capitalize(), remarks=[str(error)])
    except MALFORMED:
        return View(title=cell.kind.capitalize(), remarks=["This cell is damaged, and cannot be shown."])


def experiment_results(cell: Cell, read: InstanceReader) -> Results:
    return Results.from_body(cell.body["experiment"], [read(key, None) for key in cell.instances])


def table_rows(cell: Cell) -> list[dict[str, object]]:
    """A table's rows, without the values that a table's cell cannot hold."""
    rows = cell.body.get("rows")
    return [
        {key: value for key, value in row.items() if not isinstance(value, list | dict)}
        for row in (rows if isinstance(rows, list) else [])
        if isinstance(row, dict)
    ]


def table_csv(cell: Cell) -> str:
    rows = table_rows(cell)
    columns = list(dict.fromkeys(column for row in rows for column in row))
    return csv_text([columns, *([row.get(column) for column in columns] for row in rows)])


def _experiment(cell: Cell, results: Results) -> View:
    plan, which = results.plan, cell.body["view"]
    name = str(cell.body["experiment"]["name"]) or "Experiment"
    sizes = [counted(len(plan.instances), "instance"), counted(len(plan.configurations), "method")]
    view = View(
        title=name, footer=" · ".join([*sizes, counted(plan.seeds, "seed"), f"limit {amount(plan.time_limit)} s"])
    )
    if len(results.records) < plan.size:
        view.remarks.append(f"Only {len(results.records):,} of its {counted(plan.size, 'run')} were made.")
    if not results.records:
        return view
    if which in CHARTS:
        view.title = f"{name}: {CHARTS[which].title.lower()}"
        view.remarks.append(CHARTS[which].about)
        view.charts.append(chart_of(comparison_chart(results, which, **cell.body["settings"]), CHARTS[which].title))
    elif which == "runs":
        view.tables.append(Table("Every run", *printed_rows(results.runs.select(RUN_COLUMNS))))
    elif which == "differences":
        view.remarks += results.findings[:_FINDINGS_SHOWN]
        view.tables.append(Table("Each two methods", *printed_rows(results.differences)))
    else:
        view.remarks += [*results.findings[:_FINDINGS_SHOWN], *results.notices]
        by_instance = results.by_instance.drop("runs", "nodes", "best_gap", "known_optimal", strict=False)
        view.tables.append(Table("Each method over all its runs", *printed_rows(results.by_method)))
        view.tables.append(Table("Each method on each instance", *printed_rows(by_instance)))
    return view


def _lesson(cell: Cell) -> View:
    body = cell.body
    charts = [
        Chart(safe_figure(figure), body["title"], _LESSON_CHART_HEIGHT if at else MAP_HEIGHT)
        for at, figure in enumerate(body["figures"])
    ]
    return View(
        title=body["title"] or "Lesson",
        remarks=[body["text"]],
        formulas=body["formulas"],
        charts=charts,
        footer="A lesson's step",
    )


def _table(cell: Cell) -> View:
    rows = table_rows(cell)
    columns = list(dict.fromkeys(column for row in rows for column in row))
    headings = [column[:1].upper() + column[1:].replace("_", " ") for column in columns]
    table = Table("", headings, [[shown(row.get(column)) for column in columns] for row in rows])
    title = str(cell.body.get("name") or "Table")
    return View(title=title, tables=[table]) if rows else View(title=title, remarks=["It has no rows."])
