"""What a result cell shows, apart from how it is laid out. All its words are plain text."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import plotly.graph_objects as go

MAP_HEIGHT = 380
CHART_HEIGHT = 330


class Chart(NamedTuple):
    figure: dict[str, Any]  # as Plotly's JSON has it
    alt: str
    height: int = CHART_HEIGHT


class Table(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    folded: bool = False  # it is detail, which a screen shows on request
    optional: bool = False  # it is data and no result, so a long one is cut short, and is printed only on request


class Verdict(NamedTuple):
    words: str
    proven: bool


@dataclass(kw_only=True)
class CellView:
    title: str
    verdict: Verdict | None = None
    answer: str = ""  # the one sentence to take away
    remarks: list[str] = field(default_factory=list)
    figures: dict[str, str] = field(default_factory=dict)  # amounts by their labels
    formulas: list[str] = field(default_factory=list)  # LaTeX
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    footer: str = ""  # how it was computed


def chart_of(figure: go.Figure, alt: str, height: int = CHART_HEIGHT) -> Chart:
    return Chart(json.loads(figure.to_json(validate=False)), alt, height)
