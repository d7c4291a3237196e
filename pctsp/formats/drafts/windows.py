"""Time windows in a benchmark file or a request. No method keeps them, so a file opens only if they cannot matter."""

import numpy as np
from numpy.typing import ArrayLike

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.options import HOURS, ReadOptions
from pctsp.formats.source import Fault, Remedy, Source, shortened
from pctsp.problem.arrays import Floats
from pctsp.problem.metrics import cost_matrix

# With any of these arguments, a tour takes other times than those in the file.
_TIMING_OPTIONS = ("speed", "service", "metric", "depot", "end", "costs", "cost_per_unit", "no_connection")


def settle_windows(
    draft: Draft,
    windows: Floats | None,
    source: Source,
    options: ReadOptions,
    description: str,
    *,
    service: ArrayLike = 0,
) -> None:
    """Adds a notice if no tour can break the windows, or the caller has chosen to ignore them. Otherwise refuses.

    `windows` has the earliest and latest beginning of each node's visit, or is None if they cannot be compared with
    the travel times. `description` says what the file is, as in "a TSPTW file".
    """
    if HOURS in options.leave_out:
        draft.notices.append("The file's time windows are ignored, so a visit may fall outside its window.")
        return
    example = ""
    budget = draft.fields.get("budget") if options.budget is None else options.budget
    has_own_times = all(getattr(options, name) is None for name in _TIMING_OPTIONS) and "roads" not in draft.fields
    if windows is not None and has_own_times and not isinstance(budget, str):
        with np.errstate(all="ignore"):  # a number that is not finite fails the test, and needs no warning
            nodes = _binding_nodes(draft, windows, np.broadcast_to(service, draft.size), budget)
        if not nodes:
            draft.notices.append(
                "No tour can break the file's time windows, so they are left out. "
                "They are not checked again if you change the times or the budget."
            )
            return
        node = min(nodes, key=lambda node: windows[node, 1] - windows[node, 0])
        example = f" (node {shortened(draft.labels[node])} has {windows[node, 0]:.10g} to {windows[node, 1]:.10g})"
    error = source.error(
        f"this is {description}, and time windows are not supported{example}; "
        f"leave_out={HOURS!r} plans without them, so that a visit may fall outside its window"
    )
    source.faults[str(error)] = Fault(None, remedies=(Remedy("Plan without time windows", {"leave_out": [HOURS]}),))
    raise error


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
