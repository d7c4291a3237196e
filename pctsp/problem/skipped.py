"""Why a tour leaves a node out. Each reason claims only what is proven."""

import math
from collections.abc import Sequence

from pctsp.problem.clock import ALWAYS_OPEN, allowed
from pctsp.problem.days import day_name
from pctsp.problem.network import Network
from pctsp.problem.out_of_reach import out_of_reach
from pctsp.problem.wording import joined, node_phrase

FORBIDDEN = "Forbidden"
CLOSED = "Closed"
OUT_OF_REACH = "Out of reach"
NOT_WORTH_IT = "Not worth it"
NOT_CHOSEN = "Not chosen"


def why_skipped(instance: Network, tour: Sequence[int], proven: bool = False) -> dict[int, str]:
    """The reason for each node that is left out. It begins with one of the five phrases above.

    `proven` says that the tour is optimal. Only then is a node not worth it: no tour that visits it does better.
    """
    unreachable, forbidden, reasons = out_of_reach(instance), set(instance.forbidden), {}
    for node in sorted(set(range(instance.size)) - set(tour)):
        if node in forbidden:
            reasons[node] = FORBIDDEN
        elif closed := _why_closed(instance, node):
            reasons[node] = closed
        elif node not in unreachable:
            reasons[node] = NOT_WORTH_IT if proven else NOT_CHOSEN
        elif unreachable[node]:
            others = joined([_required_stop(instance, other) for other in unreachable[node]])
            reasons[node] = f"{OUT_OF_REACH}: it collides with {others}"
        elif instance.is_under_way:
            reasons[node] = f"{OUT_OF_REACH}, even as the only further stop"
        else:
            reasons[node] = f"{OUT_OF_REACH}{' on every day' if instance.days > 1 else ''}, even as the only stop"
    return reasons


def _why_closed(instance: Network, node: int) -> str:
    """Empty if the node is open at some time of the trip that has not passed."""
    days, stay = range(instance.today, instance.days), instance.service[node]
    windows = {day: instance.windows_on(day).get(node, ALWAYS_OPEN) for day in days}
    day_end = math.inf if instance.budget is None else instance.start_time + instance.budget
    for day in days:
        start = instance.now if day == instance.today and instance.now is not None else instance.start_time
        if any(earliest <= allowed(day_end) and start <= allowed(latest + stay) for earliest, latest in windows[day]):
            return ""
    has_hours = any(windows.values())
    if instance.is_under_way and (has_hours or instance.today):
        return f"{CLOSED} for the rest of the {'trip' if instance.days > 1 else 'day'}"
    if instance.days > 1:
        return f"{CLOSED} from the start of each day to its end" if has_hours else f"{CLOSED} on every day"
    return f"{CLOSED} from the start of the day to its end" if has_hours else CLOSED


def _required_stop(instance: Network, node: int) -> str:
    """Such as "Mill at 10:00" for an appointment, and with several days "Mill at 10:00 on day 2"."""
    name = node_phrase(instance.labels[node])
    days = range(instance.today, instance.days)
    times = [(day, *window) for day in days for window in instance.windows_on(day).get(node, ALWAYS_OPEN)]
    if len(times) != 1 or times[0][1] != times[0][2]:
        return f"the required visit to {name}"
    day, time, _ = times[0]
    on_day = f" on {day_name(instance, day)}" if instance.days > 1 else ""
    return f"{name} at {instance.shown_units.clock_text(time)}{on_day}"
