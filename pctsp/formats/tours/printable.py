"""An itinerary as a sheet to print: one HTML file that needs nothing else."""

from html import escape
from typing import Any

from pctsp.formats.tours.itinerary import COORDINATE_KEYS, HOURS, REASON, Column, Itinerary
from pctsp.formats.tours.summary import tour_summary
from pctsp.html_table import Html, cells, element, table

_STYLE = """
@page { size: landscape; margin: 12mm; }
body { font: 10pt/1.35 system-ui, sans-serif; color: #111; margin: 1.5em; }
h1 { font-size: 17pt; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 12pt; margin: 1.4em 0 0.3em; break-after: avoid; }
dl { display: flex; flex-wrap: wrap; gap: 0.4em 2.5em; margin: 0.8em 0 1.2em; }
dt { color: #555; font-size: 9pt; }
dd { margin: 0; font-weight: 600; }
table { border-collapse: collapse; }
tbody { break-inside: avoid; border-bottom: 1px solid #ccc; }
th, td { padding: 0.3em 0.7em; text-align: right; }
th { border-bottom: 1.5px solid #111; vertical-align: bottom; }
td { white-space: nowrap; vertical-align: top; font-variant-numeric: tabular-nums; }
.text { text-align: left; white-space: normal; overflow-wrap: anywhere; min-width: 7em; }
.details { padding-top: 0; font-size: 0.9em; }
.details span { display: inline-block; margin-right: 1.5em; }
.details i { color: #555; font-style: normal; }
@media print { body { margin: 0; font-size: 9pt; } th, td { padding-inline: 0.5em; } }
@media print and (max-width: 220mm) { td { white-space: normal; } }
"""
# Paper cuts a wider table off, so beyond this the file's own columns go on a line below each stop.
_MOST_COLUMNS = 12


def itinerary_html(itinerary: Itinerary, tour: list[int], verdict: str) -> str:
    title = escape(itinerary.instance.name or "Itinerary")
    facts = {"Result": verdict} | tour_summary(itinerary.instance, tour)
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style></head><body><h1>{title}</h1><dl>",
        *(f"<div><dt>{name}</dt><dd>{escape(text)}</dd></div>" for name, text in facts.items()),
        "</dl>",
        _table(itinerary, itinerary.shown_columns, itinerary.rows),
    ]
    if itinerary.left_out:
        parts += ["<h2>Left out</h2>", _table(itinerary, itinerary.left_out_columns, itinerary.left_out)]
    return "\n".join([*parts, "</body></html>\n"])


def _table(itinerary: Itinerary, columns: list[Column], rows: list[dict[str, Any]]) -> str:
    columns = [column for column in columns if column.key not in COORDINATE_KEYS]
    details = []
    if len(columns) > _MOST_COLUMNS:
        kept = ("name", "via", HOURS.key, REASON.key)
        details = [column for column in columns if column.is_text and column.key not in kept]
        columns = [column for column in columns if column not in details]
    classes = ["text" if column.is_text else "" for column in columns]
    bodies = []  # one for each stop, so that a page break cannot separate it from its details
    for row in rows:
        texts = [itinerary.text(column, row) for column in columns]
        bodies.append([cells("td", texts, classes), _details_row(details, row, len(columns))])
    return table(cells("th", [column.title for column in columns], classes), *bodies)


def _details_row(columns: list[Column], row: dict[str, Any], width: int) -> list[Html]:
    facts = [element("span", element("i", f"{c.title}:"), f" {row[c.key]}") for c in columns if row.get(c.key)]
    return [element("td", Html(" ".join(facts)), class_="text details", colspan=str(width))] if facts else []
