"""A document, or entries of the history, as one HTML file that needs no internet and prints well."""

import json
from collections.abc import Sequence
from datetime import date
from html import escape
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs

from pctsp.notebook.cell import Freshness
from pctsp.notebook.exports.contents import WARNINGS, Contents, Section, origin
from pctsp.notebook.store import Store
from pctsp.notebook.views.cells import cell_view, instance_reader
from pctsp.notebook.views.markdown import markdown_html
from pctsp.notebook.views.markup import cells_css, chart_data, printing_script, table_html, view_html
from pctsp.notebook.views.view import CellView, Table
from pctsp.plots import web
from pctsp.version import __version__

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{title}</title>
<style>{style}</style>
<main class="nb">
<header class="report-head"><h1>{title}</h1><p>{date} · pctsp {version}</p></header>
{content}
</main>
{scripts}
<script type="module">{printing}
prepareForPrinting(document.querySelector("main"));
</script>
</html>
"""
_NO_NETWORK = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"
)


def write_report(store: Store, contents: Contents) -> str:
    read = instance_reader(store)
    parts: list[str] = []
    charts: list[dict[str, Any]] = []
    listed: list[CellView] = []  # of the history's entries
    for section in contents.sections():
        if section.cell.kind == "text":
            parts.append(f'<section class="nb-text">{markdown_html(section.cell.body["text"])}</section>')
            continue
        view = cell_view(section.cell, read)
        if section.entry is not None:
            view.title = section.entry.heading
            view.footer = " · ".join(filter(None, [view.footer, origin(section.entry)]))
            listed.append(view)
        parts.append(_figure(section, view))
        charts += map(chart_data, view.charts)
    if not contents.cells:
        parts.insert(0, _overview(listed) if listed else "<p>There is nothing here yet.</p>")
    return _PAGE.format(
        policy=_NO_NETWORK,
        title=escape(contents.title),
        style=cells_css() + _asset("report.css"),
        date=date.today().isoformat(),
        version=__version__,
        content="\n".join(parts),
        scripts=_scripts(charts) if charts else "",
        printing=printing_script(),
    )


def _figure(section: Section, view: CellView) -> str:
    cell = section.cell
    parts = [f'<div class="nb-output">{view_html(view, "h2" if section.entry else "h3")}</div>']
    if section.label:
        parts.insert(0, f'<p class="nb-follows">{escape(section.label)}</p>')
    if section.freshness in WARNINGS:
        parts.insert(0, f'<p class="nb-warning">{WARNINGS[section.freshness]}</p>')
    if cell.note:
        parts.append(f'<blockquote class="nb-note">{escape(cell.note)}</blockquote>')
    if cell.caption:
        parts.append(f"<figcaption>{escape(cell.caption)}</figcaption>")
    look = ' class="nb-out-of-date"' if section.freshness == Freshness.OUT_OF_DATE else ""
    return f"<figure{look}>{''.join(parts)}</figure>"


def _overview(views: Sequence[CellView]) -> str:
    """One row for each solve, where there are several."""
    rows = [
        [view.title, *next(iter(view.figures.items())), view.verdict.words]
        for view in views
        if view.figures and view.verdict
    ]
    return table_html(Table("", ["Entry", "Objective", "Value", "Result"], rows)) if len(rows) > 1 else ""


def _scripts(charts: list[dict[str, Any]]) -> str:
    data = json.dumps(charts).replace("<", "\\u003c")  # no label can end the script
    _, _, frame_script = web.sources()
    return (
        f"<script>{get_plotlyjs()}</script>\n"
        f'<script type="application/json" id="charts">{data}</script>\n'
        f"<script>{frame_script}\n{_asset('report.js')}</script>"
    )


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
