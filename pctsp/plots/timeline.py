"""A tour against the clock: one row a stop, with its travel, waiting, visit and breaks over its hours.

Several days get one row each, unless one of them is shown alone.
"""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import plotly.graph_objects as go

from pctsp.formats.tours.timetable import (
    Entry,
    day_end,
    day_title,
    entry_lines,
    hours_texts,
    open_spans,
    short_day_name,
    slack_sentence,
    timetables,
)
from pctsp.plots.day_styles import day_style
from pctsp.plots.style import CLEAR, DONE_GREY, GREY, NOW_COLOUR, ORANGE, RED, VIOLET, Trace, as_text, axis, figure
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.units import Units, seconds_in
from pctsp.problem.wording import counted, node_phrase

_OPEN = "rgba(15, 163, 127, 0.17)"
_PAST = "rgba(138, 145, 156, 0.35)"
_DECORATION = {"meta": {"decoration": True}, "hoverinfo": "skip"}
_ROW_PIXELS = (17, 26)  # the least and the most height of a row that has a name
_DAY_PIXELS = (22, 34)  # the same, of a row that holds a whole day
_USUAL_ROWS_PIXELS = 400
_FRAME_PIXELS = 90  # for the legend and the clock
_CLOCK_PIXELS = 26
_MOST_NAMED_ROWS = 100
_ROWS_WITH_ONE_CLOCK = 25  # a longer timeline repeats the clock at its foot
_NUMBERED_SHARE = 0.028  # of the period shown, which is about the width of a digit on a phone
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)


class _Room(NamedTuple):
    """What fits on a screen."""

    ticks: int
    letters: int  # of a name


_WIDE, _NARROW = _Room(ticks=10, letters=28), _Room(ticks=4, letters=13)


class _Span(NamedTuple):
    row: int
    begin: float
    end: float


def timeline_height(instance: AnyInstance, tour: Sequence[int], day: int | None = None) -> int:
    """The height in pixels at which the rows can be read."""
    if instance.days > 1 and day is None:
        rows, (least, most) = instance.days, _DAY_PIXELS
    else:
        rows = min(len(instance.split(tour)[day or 0]) + instance.closed, _MOST_NAMED_ROWS)
        least, most = _ROW_PIXELS
    return _FRAME_PIXELS + rows * max(least, min(most, _USUAL_ROWS_PIXELS // rows))


def timeline_figure(
    instance: AnyInstance, tour: Sequence[int], *, with_slack: bool = True, day: int | None = None
) -> go.Figure:
    """The tour need not be feasible. One that uses a connection that does not exist is drawn up to there.

    Of several days, `day` is the one to show stop by stop, from 0.
    """
    days = [[entry for entry in entries if math.isfinite(entry.departure)] for entries in timetables(instance, tour)]
    is_overview = instance.days > 1 and day is None
    if is_overview or not with_slack:
        days = [[entry._replace(slack=None) for entry in entries] for entries in days]
    if is_overview:
        placed = [(entry.day, entry) for entries in days for entry in entries]
        names = partial(_day_names, instance, days)
    else:
        placed = list(enumerate(days[day or 0]))
        names = partial(_row_names, instance, days[day or 0])
    entries, row_count = [entry for _, entry in placed], placed[-1][0] + 1
    first, last = _shown_period(instance, entries)
    traces = [] if is_overview else [_hours(instance, entries, first, last)]
    traces += [
        *_now(instance, placed, first),
        *_activities(placed, last, is_overview),
        _details(instance, placed, is_overview),
    ]
    traces += [_numbers(days, last - first)] if is_overview else []
    room = 0.012 * (last - first)
    clock = axis(range=[first - room, last + room], side="top", fixedrange=True, tickangle=0)
    rows = axis(range=[row_count - 0.4, -0.6], showgrid=False, fixedrange=True, tickfont={"size": 12})
    layout: dict[str, Any] = {
        "xaxis": clock | clock_ticks(instance.shown_units, first, last, _WIDE.ticks),
        "yaxis": rows | names(_WIDE),
    }
    narrow = {"xaxis": clock_ticks(instance.shown_units, first, last, _NARROW.ticks)}
    narrow["yaxis"] = names(_NARROW)
    if row_count > _ROWS_WITH_ONE_CLOCK:
        layout["xaxis2"] = layout["xaxis"] | {"side": "bottom", "overlaying": "x", "showgrid": False}
        narrow["xaxis2"] = narrow["xaxis"]
        traces.append({"type": "scatter", "x": [None], "y": [None], "xaxis": "x2", "showlegend": False} | _DECORATION)
    if day_end(instance) <= last:
        line = {"type": "line", "x0": day_end(instance), "x1": day_end(instance), "yref": "paper", "y0": 0, "y1": 1}
        layout["shapes"] = [line | {"line": {"color": GREY, "width": 1.5, "dash": "dash"}}]
    above_clock = 1 + _CLOCK_PIXELS / (timeline_height(instance, tour, day) - _FRAME_PIXELS)
    legend = {"orientation": "h", "x": 0, "xanchor": "left", "y": above_clock, "yanchor": "bottom"}
    narrow["legend"] = {
        "x": -0.2 if is_overview else -0.65
    }  # over the names too, or each key would get a line of its own
    legend |= {"bgcolor": CLEAR, "itemclick": False, "itemdoubleclick": False, "font": {"size": 12}}
    return figure(
        [trace for trace in traces if trace["x"]],
        barmode="overlay",
        hovermode="closest" if is_overview else "y",
        dragmode=False,
        showlegend=True,
        legend=legend,
        meta={"narrow": narrow},
        **layout,
    )


def _shown_period(instance: AnyInstance, entries: Sequence[Entry]) -> tuple[float, float]:
    """The whole day, unless the tour takes only a small part of it."""
    first, end = instance.start_time, max(entry.departure for entry in entries)
    used = end - first
    if day_end(instance) < math.inf and (not used or day_end(instance) <= first + 3 * used):
        last = max(end, day_end(instance))
    else:
        last = end + 0.1 * used
    return first, last if last > first else first + 1


def _hours(instance: AnyInstance, entries: Sequence[Entry], first: float, last: float) -> Trace:
    spans = open_spans(instance, [entry.node for entry in entries], entries[0].day)
    shown = [
        _Span(row, max(opens, first), min(closes, last))
        for row, entry in enumerate(entries)
        for opens, closes in spans[row]
        if instance.windows and entry.node != instance.depot and not entry.done and opens <= last and closes >= first
    ]
    return _bars("Open", shown, 0.86, {"color": _OPEN, "line": {"width": 0}})


def _now(instance: AnyInstance, rows: Sequence[tuple[int, Entry]], first: float) -> list[Trace]:
    """A line at the moment from which a trip under way goes on, through the rows of its day."""
    today = [(row, entry) for row, entry in rows if entry.day == instance.today]
    if not instance.is_under_way or not today:
        return []
    now = max([first, *(entry.departure for _, entry in today if entry.done)]) if instance.now is None else instance.now
    line: Trace = {"type": "scatter", "mode": "lines", "name": f"Now, {as_text(instance.shown_units.clock_text(now))}"}
    line |= {"x": [now, now], "y": [today[0][0] - 0.55, today[-1][0] + 0.55]}
    return [line | {"line": {"color": NOW_COLOUR, "width": 4}} | _DECORATION]


def _activities(rows: Sequence[tuple[int, Entry]], last: float, is_overview: bool) -> list[Trace]:
    """Each kind differs in its shape or pattern as well as in its colour. `rows` has each entry with its row."""
    legs = [(row, before.departure, entry) for (_, before), (row, entry) in pairwise(rows) if before.day == entry.day]
    visits = [(_Span(row, entry.begin, entry.departure), entry) for row, entry in rows]
    breaks = [(_Span(row, taken.begin, taken.end), entry) for row, entry in rows for taken in entry.breaks]
    ahead = [(span, entry) for span, entry in visits if not (entry.lateness or entry.done)]
    colour = [day_style(entry.day).colour for _, entry in ahead] if is_overview else day_style(rows[0][1].day).colour
    visit = _bars("Visit", [span for span, _ in ahead], 0.56, _solid(colour))
    if is_overview:  # an outline would close the gap between two visits in a row
        visit["marker"]["line"]["width"] = [0 if span.end > span.begin else 1.5 for span, _ in ahead]
    past = [span for span, entry in visits + breaks if entry.done]
    slacks = [_Span(row, entry.departure, entry.departure + entry.slack) for row, entry in rows if entry.slack]
    slack = _lines("May run late", [span._replace(end=min(span.end, last)) for span in slacks], VIOLET, 1)
    # A whisker ends in a stroke, or in an arrow where it goes on beyond the chart.
    ends = ["line-ns-open" if span.end <= last * (1 + 1e-9) else "arrow-right" for span in slacks]
    marker = {"color": VIOLET, "size": [0, 7, 0] * len(slacks), "symbol": [end for end in ends for _ in range(3)]}
    hatched = {"shape": "/", "fgcolor": ORANGE, "bgcolor": "rgba(232, 118, 12, 0.25)", "size": 5, "solidity": 0.45}
    late = [span for span, entry in visits if entry.lateness]
    crosses = {"type": "scatter", "mode": "markers", "name": "Too late", "cliponaxis": False}
    crosses |= {"x": [span.begin for span in late], "y": [span.row for span in late]}
    return [
        _lines("Travel", [_Span(row, left, entry.arrival) for row, left, entry in legs if not entry.done], GREY, 3),
        _lines("", [_Span(row, left, entry.begin) for row, left, entry in legs if entry.done], _PAST, 3),
        _lines(
            "Wait",
            [_Span(row, entry.arrival, entry.begin) for row, entry in rows if entry.wait and not entry.done],
            GREY,
            2,
            "2px,3px",
        ),
        _bars("Done", past, 0.56, {"color": _PAST, "line": {"color": DONE_GREY, "width": 1}}),
        visit,
        _bars(
            "Break",
            [span for span, entry in breaks if not entry.done],
            0.56,
            {"color": ORANGE, "pattern": hatched, "line": {"color": ORANGE, "width": 1}},
        ),
        slack | {"mode": "lines+markers", "marker": marker},
        _bars("", late, 0.56, _solid("rgba(224, 71, 91, 0.45)")),
        crosses | {"marker": {"color": RED, "symbol": "x", "size": 12}} | _DECORATION,
    ]


def _numbers(days: Sequence[Sequence[Entry]], period: float) -> Trace:
    """In each visit that is long enough for it, the number that the stop has on the map."""
    visits = [
        (number, entry)
        for entries in days
        for number, entry in enumerate(entries)
        if entry.departure - entry.begin >= _NUMBERED_SHARE * period and not entry.done
    ]
    texts = {"type": "scatter", "mode": "text", "name": "", "showlegend": False}
    texts |= {
        "textfont": {"color": "white", "size": 11},
        "x": [(entry.begin + entry.departure) / 2 for _, entry in visits],
    }
    texts |= {"y": [entry.day for _, entry in visits], "text": [str(number) for number, _ in visits]}
    return texts | _DECORATION


def _solid(colour: str | list[str]) -> dict[str, Any]:
    """The outline shows a visit that takes no time."""
    return {"color": colour, "line": {"color": colour, "width": 1.5}}


def _bars(name: str, spans: Sequence[_Span], height: float, marker: dict[str, Any]) -> Trace:
    bars = {"type": "bar", "orientation": "h", "name": name, "showlegend": bool(name), "width": height}
    bars |= {"base": [span.begin for span in spans], "x": [span.end - span.begin for span in spans]}
    return bars | {"y": [span.row for span in spans], "marker": marker} | _DECORATION


def _lines(name: str, spans: Iterable[_Span], colour: str, width: float, dash: str = "solid") -> Trace:
    points = [point for row, begin, end in spans for point in ((begin, row), (end, row), (None, None))]
    line = {"type": "scatter", "mode": "lines", "name": name, "line": {"color": colour, "width": width, "dash": dash}}
    return line | {"showlegend": bool(name), "x": [x for x, _ in points], "y": [y for _, y in points]} | _DECORATION


def _details(instance: AnyInstance, rows: Sequence[tuple[int, Entry]], is_overview: bool) -> Trace:
    """An unseen point for each stop, which holds the words for the hover and for the saved table."""
    units, texts = instance.shown_units, []
    for day, of_day in groupby((entry for _, entry in rows), lambda entry: entry.day):
        hours = hours_texts(instance, day)
        for number, entry in enumerate(of_day):
            lines = [day_title(instance, day)] if instance.days > 1 else []
            if number or entry.done:
                lines += entry_lines(units, entry, is_visit=entry.node != instance.depot)
            else:
                lines += [f"Leave at {units.clock_text(entry.departure)}"]
                lines += [] if entry.slack is None else [slack_sentence(units, entry.slack)]
            lines += [f"Hours: {hours[entry.node]}"] if entry.node in hours else []
            texts.append("<br>".join([f"<b>{as_text(instance.labels[entry.node])}</b>", *map(as_text, lines)]))
    points = {"type": "scatter", "mode": "markers", "name": "Stop", "showlegend": False, "marker": {"color": CLEAR}}
    # Where a row has several stops, the nearest point is shown, so each lies in the middle of its visit.
    times = [(entry.begin + entry.departure) / 2 if is_overview else entry.begin for _, entry in rows]
    points |= {"x": times, "y": [row for row, _ in rows]}
    return points | {"hoverinfo": "text", "hovertext": texts}


def _day_names(instance: AnyInstance, days: Sequence[Sequence[Entry]], room: _Room) -> dict[str, Any]:
    """Each day, and where there is room the number of its stops."""
    texts = []
    for day, entries in enumerate(days):
        stops = counted(sum(entry.node != instance.depot for entry in entries), "stop")
        texts.append(f"<b>{short_day_name(instance, day)}</b>{f', {stops}' if room == _WIDE else ''} ")
    return {"tickvals": list(range(len(days))), "ticktext": texts}


def clock_ticks(units: Units, first: float, last: float, most: int) -> dict[str, Any]:
    """Round times of day. Plotly chooses the ticks of a clock that is not in a unit of time."""
    seconds = seconds_in(units.length)
    if seconds is None:
        return {"nticks": most + 1, "ticksuffix": as_text(f" {units.length}".rstrip())}
    begin, end = first * seconds / 60, last * seconds / 60
    days = _TICK_MINUTES[-1] * math.ceil((end - begin) / most / _TICK_MINUTES[-1])
    step = next((step for step in _TICK_MINUTES if (end - begin) / step <= most + 0.5), days)
    ticks = [count * step * 60 / seconds for count in range(math.ceil(begin / step), math.floor(end / step) + 1)]
    return {"tickvals": ticks, "ticktext": [units.clock_text(tick).replace(" (", "<br>(") for tick in ticks]}


def _row_names(instance: AnyInstance, entries: Sequence[Entry], room: _Room) -> dict[str, Any]:
    """Each stop's name, and the time at which its visit begins."""
    rows, texts = range(0, len(entries), math.ceil(len(entries) / _MOST_NAMED_ROWS)), []
    between = " " if instance.shown_units.length_is_time else " at "  # or "node 2" would run into a bare number
    for entry in (entries[row] for row in rows):
        name = node_phrase(" ".join(instance.labels[entry.node].split()))
        name = name if len(name) <= room.letters else f"{name[: room.letters - 1].rstrip()}…"
        if entry.done:  # whose time is only an estimate
            texts.append(f'<span style="color:{DONE_GREY}">{as_text(name)} ✓</span> ')
        else:
            texts.append(f"{as_text(name)}{between}<b>{as_text(instance.shown_units.clock_text(entry.begin))}</b> ")
    return {"tickvals": list(rows), "ticktext": texts}
