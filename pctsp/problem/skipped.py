"""Why a tour leaves a node out. Each reason claims only what is proven."""

import math
from collections.abc import Sequence

from pctsp.problem.clock import allowed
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
    windows, unreachable = instance.windows or {}, out_of_reach(instance)
    day_end = math.inf if instance.budget is None else instance.start_time + instance.budget
    forbidden, reasons = set(instance.forbidden), {}
    for node in sorted(set(range(instance.size)) - set(tour)):
        stay = instance.service[node]
        if node in forbidden:
            reasons[node] = FORBIDDEN
        elif node in windows and not windows[node]:
            reasons[node] = CLOSED
        elif node in windows and all(
            earliest > allowed(day_end) or allowed(latest + stay) < instance.start_time
            for earliest, latest in windows[node]
        ):
            reasons[node] = f"{CLOSED} from the start of the day to its end"
        elif node not in unreachable:
            reasons[node] = NOT_WORTH_IT if proven else NOT_CHOSEN
        elif unreachable[node]:
            others = joined([_required_stop(instance, other) for other in unreachable[node]])
            reasons[node] = f"{OUT_OF_REACH}: it collides with {others}"
        else:
            reasons[node] = f"{OUT_OF_REACH}, even as the only stop"
    return reasons


def _required_stop(instance: Network, node: int) -> str:
    """Such as "Mill at 10:00" for an appointment."""
    name, windows = node_phrase(instance.labels[node]), (instance.windows or {}).get(node, ())
    if len(windows) == 1 and windows[0][0] == windows[0][1]:
        return f"{name} at {instance.shown_units.clock_text(windows[0][0])}"
    return f"the required visit to {name}"
