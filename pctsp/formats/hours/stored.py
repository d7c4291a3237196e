"""Tells which of an instance's windows follow from its opening hours, from the instance's arguments alone."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from pctsp.formats.hours.opening import windows_of
from pctsp.problem.clock import Window
from pctsp.problem.errors import InputError
from pctsp.problem.fields.clock import checked_windows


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


def windows_from_hours(arguments: Mapping[str, Any]) -> dict[int, tuple[Window, ...]]:
    """The windows that the hours give, for each node but the depot whose hours need nothing that is missing."""
    unit, date, until = arguments.get("units", {}).get("length", ""), arguments.get("date"), day_end(arguments)
    made = {}
    for node, hours in (arguments.get("hours") or {}).items():
        with suppress(InputError):
            if node != arguments.get("depot", 0) and isinstance(hours, str):
                windows = windows_of(hours, date, service_at(arguments, node), unit, until=until)
                made[node] = checked_windows(windows, "a stop")
    return made
