"""A view as HTML, styled by cells.css."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

from pctsp import html_table
from pctsp.html_table import Html, cells, element
from pctsp.notebook.views.formulas import formula_html
from pctsp.notebook.views.markdown import is_prose
from pctsp.notebook.views.view import CellView, Chart, Table, Verdict
from pctsp.plots import web
from pctsp.problem.wording import counted

_MOST_ROWS = 500  # of an optional table
_MOST_RESULT_ROWS = 6001  # of any other: an itinerary of the largest instance, with its return
_ROWS_PRINTED = 21  # an optional table that is longer stays off paper
_AMOUNT = re.compile(r"[–]?|[+−-]?\D{0,3}\d[\d.,]*(\s?\D{1,4}(\s\d+ \w+)?)?")


def view_html(view: CellView, heading: str = "h3") -> str:
    """Each chart is an empty frame, for `mountChart` to draw `chart_data` into."""
    parts = []
    if view.title:
        parts.append(f'<div class="nb-head"><{heading}>{escape(view.title)}</{heading}>{_badge(view.verdict)}</div>')
    if view.answer:
        parts.append(f'<p class="nb-answer">{escape(view.answer)}</p>')
    parts += [f'<p class="nb-remark">{escape(remark)}</p>' for remark in view.remarks]
    if view.figures:
        pairs = (f"<div><dt>{escape(label)}</dt><dd>{escape(text)}</dd></div>" for label, text in view.figures.items())
        parts.append(f'<dl class="nb-figures">{"".join(pairs)}</dl>')
    parts += [f'<div class="nb-formula">{formula_html(latex, display=True)}</div>' for latex in view.formulas]
    frame, _, _ = web.sources()
    parts += [f'<div class="nb-chart" style="--chart-height: {chart.height}px">{frame}</div>' for chart in view.charts]
    parts += map(_titled_table, view.tables)
    if view.footer:
        parts.append(f'<p class="nb-footer">{escape(view.footer)}</p>')
    return "".join(parts)


def chart_data(chart: Chart) -> dict[str, Any]:
    file = re.sub(r"\W+", "-", chart.alt.partition(",")[0].lower()).strip("-") or "chart"
    figure = json.dumps(chart.figure, separators=(",", ":"))
    return {"figure": figure, "alt": chart.alt, "height": chart.height, "view": chart.alt, "file": file}


def table_html(table: Table) -> str:
    rows = table.rows[: _MOST_ROWS if table.optional else _MOST_RESULT_ROWS]
    classes = [_column_class([row[at] for row in rows], is_first=at == 0) for at in range(len(table.headings))]
    more = f"<p>And {counted(len(table.rows) - len(rows), 'more row')}.</p>" if len(rows) < len(table.rows) else ""
    return html_table.table(cells("th", table.headings, classes), (cells("td", row, classes) for row in rows)) + more


def cells_css() -> str:
    _, chart_css, _ = web.sources()
    return chart_css + Path(__file__).with_name("cells.css").read_text(encoding="utf-8")


def printing_script() -> str:
    """A JavaScript module that defines `prepareForPrinting`."""
    return Path(__file__).with_name("printing.js").read_text(encoding="utf-8")


def _column_class(texts: list[str], is_first: bool) -> str:
    if not is_first and all(map(_AMOUNT.fullmatch, texts)):
        return "nb-amount"
    return "nb-prose" if any(map(is_prose, texts)) else "nb-short"


def _badge(verdict: Verdict | None) -> str:
    if verdict is None:
        return ""
    look, sign = ("nb-proven", "✓") if verdict.proven else ("nb-unproven", "≈")
    return f'<span class="nb-badge {look}">{sign} {escape(verdict.words)}</span>'


def _titled_table(table: Table) -> str:
    label = table.title or "Table"
    content = element("div", Html(table_html(table)), class_="nb-table", tabindex="0", role="group", aria_label=label)
    if table.folded:
        printed = " nb-printed" if not table.optional or len(table.rows) <= _ROWS_PRINTED else ""
        return f'<details class="nb-folded{printed}"><summary>{escape(table.title)}</summary>{content}</details>'
    return f'<p class="nb-table-title">{escape(table.title)}</p>{content}' if table.title else content
