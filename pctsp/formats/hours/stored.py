"""Tells which of an instance's windows follow from its opening hours, from the instance's arguments alone."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from pctsp.formats.hours.opening import windows_of
from pctsp.problem.clock import ALWAYS_OPEN, Window
from pctsp.problem.errors import InputError
from pctsp.problem.fields.clock import checked_date, checked_windows
from pctsp.problem.fields.days import checked_days
from pctsp.problem.wording import counted

DailyWindows = tuple[tuple[Window, ...], ...]  # one node's windows on each day


def day_count(arguments: Mapping[str, Any]) -> int:
    return checked_days(arguments.get("days", 1))


def check_last_date(arguments: Mapping[str, Any]) -> None:
    date = arguments.get("date")
    if date is not None and (datetime.date.max - checked_date(date)).days < day_count(arguments) - 1:
        raise InputError(f"The date is {date}, so the trip would end after the year {datetime.MAXYEAR}.")


def day_end(arguments: Mapping[str, Any]) -> float | None:
    """When the day ends, if it has a budget."""
    budget, start = arguments.get("budget"), arguments.get("start_time", 0)
    return start + budget if isinstance(budget, int | float) and isinstance(start, int | float) else None


def service_at(arguments: Mapping[str, Any], node: int) -> float:
    """Raises `InputError` if the service times are not yet one number a node, or one for all."""
    try:
        service = np.asarray(arguments.get("service", 0), dtype=float)
        return float(service[node] if service.ndim else service)
    except (ValueError, TypeError, IndexError):
        raise InputError("The service times must be one number, or one for each node.") from None


def always_open(days: int) -> DailyWindows:
    return (ALWAYS_OPEN,) * days


def windows_by_node(arguments: Mapping[str, Any]) -> dict[int, DailyWindows]:
    """The argument `windows`, for each node that it names on any day."""
    given, days = arguments.get("windows") or {}, day_count(arguments)
    by_day = given if isinstance(given, list) else [given] * days
    if len(by_day) != days:
        raise InputError(f"There are windows for {counted(len(by_day), 'day')}, but days is {days}.")
    nodes = sorted({node for windows in by_day for node in windows})
    return {node: tuple(tuple(windows.get(node, ALWAYS_OPEN)) for windows in by_day) for node in nodes}


def windows_argument(by_node: Mapping[int, DailyWindows]) -> Any:
    """Undoes `windows_by_node`: one mapping if the days are all alike, and else a list of them."""
    by_day = [dict(zip(by_node, windows, strict=True)) for windows in zip(*by_node.values(), strict=True)]
    return by_day if any(windows != by_day[0] for windows in by_day) else next(iter(by_day), {})


def daily_windows_of(hours: str, arguments: Mapping[str, Any], service: float) -> DailyWindows:
    """The windows that these hours give on each day. Raises `InputError` if they need a date or a unit of time."""
    unit, date, until = arguments.get("units", {}).get("length", ""), arguments.get("date"), day_end(arguments)
    return tuple(
        checked_windows(windows_of(hours, date, service, unit, until=until, day=day), "a stop")
        for day in range(day_count(arguments))
    )


def windows_from_hours(arguments: Mapping[str, Any]) -> dict[int, DailyWindows]:
    """The windows that the hours give, for each node but the depot whose hours need nothing that is missing."""
    made = {}
    for node, hours in (arguments.get("hours") or {}).items():
        with suppress(InputError):
            if node != arguments.get("depot", 0) and isinstance(hours, str):
                made[node] = daily_windows_of(hours, arguments, service_at(arguments, node))
    return made
