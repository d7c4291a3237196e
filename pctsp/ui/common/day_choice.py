"""The choice between all the days of a trip and one of them."""

import streamlit as st

from pctsp.formats.tours.timetable import day_title, short_day_name
from pctsp.problem.evaluation import AnyInstance

SOLVE_PAGE_DAY = "day-shown"  # the key of the choice that the map, the timeline and the itinerary follow
_ALL = "All days"
_MOST_BUTTONS = 7  # more days are chosen from a list


def choose_day(instance: AnyInstance, key: str) -> int | None:
    """Offers the days, and returns the chosen one from 0, or None for all. With one day it draws nothing."""
    if instance.days == 1:
        return None
    options, widget = [_ALL, *_names(instance)], _widget_key(instance, key)
    if instance.days <= _MOST_BUTTONS:
        st.segmented_control(
            "Day shown", options, default=_ALL, required=True, key=widget, label_visibility="collapsed"
        )
    else:
        st.selectbox("Day shown", options, key=widget, label_visibility="collapsed", width=240)
    return chosen_day(instance, key)


def chosen_day(instance: AnyInstance, key: str) -> int | None:
    """What `choose_day` holds, for another part of the same page."""
    names, chosen = _names(instance), st.session_state.get(_widget_key(instance, key))
    return names.index(chosen) if chosen in names else None


def _names(instance: AnyInstance) -> list[str]:
    name = short_day_name if instance.days <= _MOST_BUTTONS else day_title
    return [name(instance, day) for day in range(instance.days)]


def _widget_key(instance: AnyInstance, key: str) -> str:
    """The choice is forgotten when the days themselves change."""
    return f"{key}-{instance.days}-{instance.date or 'undated'}"
