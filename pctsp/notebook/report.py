"""Entries as one HTML file that needs no internet."""

from collections.abc import Iterable, Sequence
from html import escape

from plotly.offline import get_plotlyjs

from pctsp.analysis.change import objective_name
from pctsp.notebook.entry import Entry, experiment_rows, facts
from pctsp.plots.maps.tour_map import tour_map
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.wording import amount, duration

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>pctsp report</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #1c2330; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }}
section {{ border-top: 1px solid #d9dde3; margin-top: 2rem; break-inside: avoid; overflow-x: auto; }}
table {{ border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums; }}
th, td {{ text-align: left; padding: 0.25rem 1.25rem 0.25rem 0; border-bottom: 1px solid #eceef2; }}
small {{ color: #5c6572; }}
blockquote {{ white-space: pre-wrap; border-left: 3px solid #2f7de1; margin: 1rem 0; padding-left: 1rem; }}
</style>
<script>{script}</script>
<h1>pctsp report</h1>
{content}
</html>
"""


def report(entries: Sequence[tuple[Entry, AnyInstance | None]]) -> str:
    """Takes each entry with its instance, if it is a solve."""
    overview = [
        (entry.heading, entry.result.method, amount(entry.result.objective), entry.result.verdict)
        for entry, instance in entries
        if instance is not None
    ]
    content = _table(("Entry", "Method", "Objective", "Result"), overview) if len(overview) > 1 else ""
    content += "\n".join(_section(*pair) for pair in entries) or "<p>The notebook is empty.</p>"
    return _PAGE.format(script=get_plotlyjs(), content=content)


def _section(entry: Entry, instance: AnyInstance | None) -> str:
    parts = [f"<h2>{escape(entry.heading)}</h2><small>{escape(facts(entry))}</small>"]
    if entry.note:
        parts.append(f"<blockquote>{escape(entry.note)}</blockquote>")
    if instance is not None:
        parts += _solve(entry, instance)
    elif rows := experiment_rows(entry):
        columns = list(dict.fromkeys(column for row in rows for column in row))
        parts.append(_table(columns, ([_cell(row.get(column)) for column in columns] for row in rows)))
    return f"<section>{''.join(parts)}</section>"


def _solve(entry: Entry, instance: AnyInstance) -> list[str]:
    result = entry.result
    heads = ("Result", objective_name(instance).capitalize(), "Bound", "Travel", "Penalties", "Prize", "Time")
    amounts = map(amount, (result.objective, result.bound, result.travel, result.penalties, result.prize))
    parts = [_table(heads, [(result.verdict, *amounts, duration(result.seconds))]), f"<p>{escape(result.message)}</p>"]
    if changes := entry.body["changes"]:
        parts.append(f"<p><b>Edits:</b> {escape('; '.join(changes))}.</p>")
    chart = tour_map(instance, result.tour)
    parts.append(chart.to_html({"displaylogo": False}, include_plotlyjs=False, full_html=False, default_height="480px"))
    if result.tour:
        stops = " → ".join(instance.labels[node] for node in [*result.tour, result.tour[0]])
        parts.append(f"<details><summary>Itinerary</summary>{escape(stops)}</details>")
    return parts


def _cell(value: object) -> str:
    return amount(value) if value is None or isinstance(value, float) else str(value)


def _table(heads: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    lines = ["".join(f"<th>{escape(head)}</th>" for head in heads)]
    lines += ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows]
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
