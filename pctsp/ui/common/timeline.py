"""A tour's timeline on a page, under a sentence on how tight the day is."""

from collections.abc import Sequence

import streamlit as st

from pctsp.formats.tours.timetable import day_text, shown_slack, timetable
from pctsp.plots.timeline import timeline_figure, timeline_height
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.units import seconds_in
from pctsp.problem.wording import counted, listed, node_phrase
from pctsp.ui.common.charts import chart
from pctsp.ui.common.words import as_markdown

_MOST_NAMED = 3


def show_timeline(instance: AnyInstance, tour: Sequence[int], key: str) -> None:
    """Draws nothing for an instance that is not on the clock, or for a tour with no stops."""
    if not instance.on_clock or len(tour) < 2:
        return
    day = day_text(instance, tour)
    with st.container(key=f"{key}-frame", gap=None):
        st.markdown(f"**{as_markdown(day)}.** {as_markdown(_tightness(instance, tour))}")
        alt = f"Timeline, of {counted(len(tour) - 1, 'stop')}: {day}"
        chart(timeline_figure(instance, tour), key, alt, height=timeline_height(instance, tour))


def _tightness(instance: AnyInstance, tour: Sequence[int]) -> str:
    """Where the tour is late, or else where it has least time to spare."""
    units, entries = instance.shown_units, timetable(instance, tour)
    if late := [instance.labels[entry.node] for entry in entries if entry.lateness]:
        where = f"at {listed(late, _MOST_NAMED)}" if len(late) <= _MOST_NAMED else f"in {len(late):,} places"
        return f"The tour is not on time {where}."
    slacks = [
        (shown_slack(units, entry.slack), entry.node) for entry in entries[: len(tour)] if entry.slack is not None
    ]
    if not slacks:
        return ""
    least = min(slack for slack, _ in slacks)
    tightest = [node for slack, node in slacks if slack == least]
    place = node_phrase(instance.labels[tightest[-1]])
    seconds = seconds_in(units.length)
    if not least or (seconds is not None and round(least * seconds, 6) < 60):
        return f"There is {'under a minute' if least else 'no time'} to spare on leaving {place}."
    return f"A delay of up to {units.length_text(least)} at any one point breaks nothing."
