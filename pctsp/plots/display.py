"""How an instance and a result show themselves in Jupyter: plain HTML, with no script."""

import html
from collections.abc import Iterable, Sequence

import numpy as np

from pctsp.analysis.editing.sheet import sheet
from pctsp.analysis.facts import about, instance_figures, question_in_words
from pctsp.analysis.vocabulary import is_trip
from pctsp.html_table import Html, cells, element, table
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.jupyter import to_html
from pctsp.problem.result import Legend, Result, Status
from pctsp.problem.schedule import Schedule
from pctsp.problem.units import Units, with_unit
from pctsp.problem.wording import duration

_ROWS_SHOWN = 8
_POSITIONS_SHOWN = 5
_STOPS_SHOWN = 40


@to_html.register
def instance_html(instance: AnyInstance) -> str:
    columns = sheet(instance, range(1, min(instance.size, _POSITIONS_SHOWN) + 1))
    titles = [f"Position {title}" if title.isdigit() else title for title in columns]
    rows = [[_cell(values[node]) for values in columns.values()] for node in range(min(instance.size, _ROWS_SHOWN))]
    parts = [
        f"<p><b>{_text(instance.name or 'Instance')}</b>: {_text(about(instance))}</p>",
        f"<p>{_text(question_in_words(instance))}</p>",
        _table(instance_figures(instance).items()),
        _table(rows, titles),
    ]
    if instance.size > _ROWS_SHOWN:
        parts.append(
            f"<p>The first {_ROWS_SHOWN} of {instance.size:,} {'places' if is_trip(instance) else 'nodes'}.</p>"
        )
    parts += [f"<p><i>{_text(notice)}</i></p>" for notice in instance.notices]
    return f"<div>{''.join(parts)}</div>"


@to_html.register
def result_html(result: Result) -> str:
    """Without a legend, as for a result that was read from a file, nodes are shown by their indices."""
    legend: Legend | None = getattr(result, "_legend", None)
    name = f"{_text(legend.name)}: " if legend and legend.name else ""
    parts = [f"<p>{name}<b>{result.verdict}</b> ({_text(result.method)}, {duration(result.seconds)})</p>"]
    if result.tour is not None:
        parts.append(_table(_figures(result, legend).items()))
        days = result.tours or []
        for day, tour in enumerate(days):
            route = _text(_route(tour, legend)) if len(tour) > 1 or len(days) == 1 else "no stops"
            parts.append(f"<p><b>Day {day + 1}:</b> {route}</p>" if len(days) > 1 else f"<p>{route}</p>")
            if result.schedule is not None and result.schedule.on_clock and (len(tour) > 1 or len(days) == 1):
                parts.append(_schedule_table(result.schedule.by_day[day], legend))
    if result.message:
        parts.append(f"<p><i>{_text(result.message)}</i></p>")
    return f"<div>{''.join(parts)}</div>"


def _figures(result: Result, legend: Legend | None) -> dict[str, str]:
    units = legend.units if legend else Units()
    figures = {f"Objective ({legend.objective_name})" if legend else "Objective": units.money_text(result.objective)}
    if result.status != Status.OPTIMAL and result.bound is not None:
        figures["Bound"] = units.money_text(result.bound)
    figures["Prize"] = units.money_text(result.prize)
    if result.penalties:
        figures["Penalties"] = units.money_text(result.penalties)
    figures["Travel"] = with_unit(result.travel, units.travel)
    if result.length is not None and units.length_text(result.length) != figures["Travel"]:
        figures["Time" if units.length_is_time else "Length"] = units.length_text(result.length)
    return figures


def _route(tour: Sequence[int], legend: Legend | None) -> str:
    names = [legend.labels[node] if legend else str(node) for node in tour]
    if legend and legend.closed and len(names) > 1:
        names.append(names[0])
    if len(names) > _STOPS_SHOWN:
        names[_STOPS_SHOWN - 2 : -1] = [f"… {len(names) - _STOPS_SHOWN + 1:,} more …"]
    return " → ".join(names)


def _schedule_table(schedule: Schedule, legend: Legend | None) -> str:
    """Each stop and break with its times, and the end of the day."""
    clock = (legend.units if legend else Units()).clock_text
    rows = []
    for number, stop in enumerate(schedule.stops):
        name = legend.labels[stop.node] if legend else str(stop.node)
        rows.append(
            [f"{name} (done)" if stop.done else name, clock(stop.arrival), clock(stop.begin), clock(stop.departure)]
        )
        rows += [
            ["Break", "", clock(taken.begin), clock(taken.end)] for taken in schedule.breaks if taken.leg == number
        ]
    rows.append(["End of the day", clock(schedule.end), "", ""])
    if len(rows) > _STOPS_SHOWN:
        rows[_STOPS_SHOWN - 2 : -1] = [[f"… {len(rows) - _STOPS_SHOWN + 1:,} more …", "", "", ""]]
    return _table(rows, ["Stop", "Arrival", "Begin", "Departure"])


def _cell(value: object) -> str:
    return np.format_float_positional(value, 4, trim="-") if isinstance(value, float) else str(value)


def _table(rows: Iterable[Sequence[str]], titles: Sequence[str] = ()) -> str:
    texts = [list(map(_text, row)) for row in rows]
    body = [[element("th", name, style="text-align: left"), *cells("td", values)] for name, *values in texts]
    return table(cells("th", list(map(_text, titles))), body) if body else ""


def _text(text: str) -> Html:
    """Jupyter reads formulas between dollar signs even in HTML, unless the signs are in elements of their own."""
    return Html(html.escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>"))
