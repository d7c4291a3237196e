"""Time windows in a benchmark file or a request, where the depot's window is the day."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.options import HOURS, ReadOptions
from pctsp.formats.source import Remedy
from pctsp.problem.arrays import Floats
from pctsp.problem.metrics import cost_matrix

# With any of these arguments, a tour takes other times than those in the file.
_TIMING_OPTIONS = ("speed", "service", "metric", "depot", "end", "costs", "cost_per_unit", "no_connection")


def asks_for_windows(options: ReadOptions) -> bool:
    """Whether the caller wants the windows of a file for a fleet, which are not applied unasked."""
    return options.start_time is not None and HOURS not in options.leave_out


def offer_windows(draft: Draft) -> None:
    draft.notices.append("To plan one tour within the file's time windows, use start_time=0.")
    draft.remedies.append(Remedy("Plan one tour within the time windows", {"start_time": 0}))


def settle_windows(draft: Draft, windows: Floats, options: ReadOptions, *, service: ArrayLike = 0) -> None:
    """`windows` has the earliest and latest beginning of each node's visit."""
    if not may_drop_windows(draft, windows, options, service):
        take_windows(draft, windows[:, None].tolist())
        if np.any(service):
            draft.fields["service"] = service


def take_windows(draft: Draft, windows: Sequence[Sequence[Sequence[float]]]) -> None:
    """Each node has a list of windows. The depot's one gives the start time, and the time by which the day ends."""
    depot = draft.fields.get("depot", 0)
    draft.fields["start_time"], draft.day_end = windows[depot][0]
    draft.fields["windows"] = {node: own for node, own in enumerate(windows) if node != depot}


def may_drop_windows(draft: Draft, windows: Floats | None, options: ReadOptions, service: ArrayLike) -> bool:
    """Whether the caller has chosen to ignore the windows, or no tour can break them. If so, a notice says it.

    `windows` is None if they cannot be compared with the travel times.
    """
    if HOURS in options.leave_out:
        draft.notices.append("The file's time windows are ignored, so a visit may fall outside its window.")
        return True
    budget = draft.fields.get("budget") if options.budget is None else options.budget
    has_own_times = all(getattr(options, name) is None for name in _TIMING_OPTIONS) and "roads" not in draft.fields
    if windows is None or not has_own_times or options.sets_clock or isinstance(budget, str):
        return False
    with np.errstate(all="ignore"):  # a number that is not finite fails the test, and needs no warning
        if _binding_nodes(draft, windows, np.broadcast_to(service, draft.size), budget):
            return False
    draft.notices.append(
        "No tour can break the file's time windows, so they are left out. "
        "They are not checked again if you change the times or the budget."
    )
    return True


def _binding_nodes(draft: Draft, windows: Floats, service: Floats, budget: float | None) -> list[int]:
    """The nodes for which we cannot show that every tour keeps the window. The tour leaves when the depot opens."""
    fields, depot = draft.fields, draft.fields.get("depot", 0)
    times = _travel_times(draft)
    earliest, latest = windows.T - windows[depot, 0]
    service = np.where(np.arange(draft.size) == depot, 0, service)
    # After its last wait, a tour serves and leaves each node at most once.
    latest_finish = earliest.max() + service.sum() + np.max(times, axis=1, where=times < np.inf, initial=0).sum()
    if budget is None or budget >= latest_finish:
        return np.flatnonzero(~(latest >= latest_finish)).tolist()

    # Waiting would use up the budget, so a window must also open before any tour can arrive.
    if "costs" not in fields and fields.get("metric", "euclidean") == "euclidean":
        way_there = way_back = times[depot]
    else:
        legs = times + np.diag(np.full(draft.size, np.inf))
        way_there, way_back = legs.min(axis=0), legs.min(axis=1)
    last_beginning = budget - service - (0 if "end" in fields else way_back)
    last_beginning[depot] = budget
    return np.flatnonzero(~((earliest <= way_there) & (latest >= last_beginning))).tolist()


def _travel_times(draft: Draft) -> Floats:
    fields = draft.fields
    if "costs" in fields:
        distances = fields["costs"] / fields.get("cost_per_unit", 1)
    else:
        distances = cost_matrix(fields["coordinates"], fields.get("metric", "euclidean"), 1)
    return np.asarray(distances / (fields.get("speed") or 1))
