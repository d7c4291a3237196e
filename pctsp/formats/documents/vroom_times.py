"""The shift, the breaks and the time windows of a VROOM request. All are seconds, and a window bounds a beginning."""

import datetime
import math
from collections.abc import Sequence
from typing import Any

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.drafts.windows import take_windows
from pctsp.formats.hours.times_of_day import DAY
from pctsp.problem.clock import Window
from pctsp.problem.fields.clock import date_text

# A request counts from the start of its own plan, or gives Unix times. No plan lasts for this many seconds.
_EARLIEST_UNIX_TIME = 10**8


def take_day(draft: Draft, vehicle: dict[str, Any], stops: Sequence[dict[str, Any]]) -> None:
    """`stops` has a record for each node, and the first is the vehicle's start."""
    of_stops = [_spans(stop.get("time_windows")) for stop in stops]
    breaks = [
        (_spans(each.get("time_windows"))[0], float(each.get("service", 0))) for each in vehicle.get("breaks") or ()
    ]
    ((opens, closes),) = _spans([vehicle["time_window"]] if "time_window" in vehicle else None)
    times = [time for spans in [*of_stops, [span for span, _ in breaks]] for span in spans for time in span]
    first = opens or min((time for time in [*times, closes] if 0 < time < math.inf), default=0)
    midnight = first // DAY * DAY if first >= _EARLIEST_UNIX_TIME else 0
    if midnight:
        draft.fields["date"] = (datetime.date(1970, 1, 1) + datetime.timedelta(seconds=midnight)).isoformat()
        draft.notices.append(f"The times are Unix times, and are shown in UTC, on {date_text(draft.fields['date'])}.")

    def shifted(spans: Sequence[Window]) -> list[Window]:
        return [(max(0, start - midnight), end - midnight) for start, end in spans if end >= midnight]

    take_windows(draft, [shifted([(opens, closes)]), *map(shifted, of_stops[1:])])
    draft.clock_unit = "s"
    if breaks:
        draft.fields["breaks"] = [(*span, duration) for own, duration in breaks for span in shifted([own])]
        draft.notices.append("A break is not taken if the tour is over by its latest beginning.")


def _spans(windows: Any) -> list[Window]:
    spans = [(float(start), float(end)) for start, end in windows or [(0, math.inf)]]
    if not all(0 <= start <= end for start, end in spans):
        raise ValueError("a time window is two times from 0 up, in order")
    return spans
