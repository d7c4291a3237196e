"""The edits that a typed start, end, date, break, opening hours or appointment stands for, and their text in a field.

The edits keep a time of day as text, so that it means the same in any unit of time, and reads well in exported code.
"""

import contextlib
import datetime
import math
import re

from pctsp.analysis.amounts import number_text
from pctsp.analysis.editing.edits import Edit, edited
from pctsp.analysis.editing.stop_hours import StopHours
from pctsp.analysis.questions import has_times_of_day
from pctsp.analysis.unit_edits import Timing, to_hours
from pctsp.formats.hours.opening import normalised_hours
from pctsp.formats.hours.typed import breaks_text, clock_time, typed_breaks
from pctsp.formats.source import shortened
from pctsp.formats.typed import typed_number
from pctsp.problem.clock import ALWAYS_OPEN, Window
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.units import seconds_in

FIRST_START = "09:00"  # stands in until the user gives a start
_BEGIN = "begin "  # marks times at which a visit may begin, as opposed to opening hours
_TWELVE_HOUR_TIME = re.compile(r"([1-9]|1[01])([:.]\d\d)?")
_WINDOW = re.compile(r"(.+?)(?:\s*(?:-|–|\bto\b)\s*(.*))?")
_DATE_FORMATS = ("%Y-%m-%d", "%d.%m.%Y", "%d %B %Y", "%d %b %Y", "%B %d %Y", "%b %d %Y", "%Y/%m/%d")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_LONGEST_TEXT = 500


def plans_a_day(instance: AnyInstance) -> bool:
    """Whether the instance has times of day, or opening hours or a date that call for them."""
    return has_times_of_day(instance) or (not instance.on_clock and bool(instance.hours or instance.date))


def time_text(instance: AnyInstance, time: float | None) -> str:
    """A time on the clock as a field shows it."""
    if time is None or not instance.shown_units.length_is_time:
        return number_text(time)
    return instance.shown_units.clock_text(time)


def day_end(instance: AnyInstance) -> float | None:
    return None if instance.budget is None else instance.start_time + instance.budget


def start_edits(instance: AnyInstance, text: str, timing: Timing | None = None) -> list[Edit]:
    """On the clock, the day keeps its end. Otherwise it keeps its length. Blank takes it off the clock."""
    if not text:
        return _off_the_clock(instance)
    edits = [] if instance.on_clock else _timed(instance, timing)
    timed = edited(instance, edits)
    start, end = _typed_time(timed, text, "The day's start"), day_end(timed)
    if end is not None and not instance.on_clock:
        end += start
    elif end is not None and end <= start:
        raise InputError(
            f"The day would start at {time_text(timed, start)}, but it ends at {time_text(timed, end)}. "
            "Change its end first."
        )
    return [*edits, _day(timed, start, end)]


def end_edits(instance: AnyInstance, text: str, timing: Timing | None = None) -> list[Edit]:
    """Blank leaves the day without an end. An end before the start is in the afternoon, as 5 is, or on the next day."""
    if not text:
        return [Edit.budget(None)]
    edits = _on_the_clock(instance, timing)
    timed = edited(instance, edits)
    start, end, day = timed.start_time, _typed_time(timed, text, "The day's end"), _day_length(timed)
    if end < start:
        end += day / 2 if _TWELVE_HOUR_TIME.fullmatch(text) and end + day / 2 > start else day
    if end < start:
        raise InputError(f"The day would end at {time_text(timed, end)}, before its start.")
    if edits:
        return [*(edit for edit in edits if edit.kind != "day"), _day(timed, start, end)]
    return [Edit.budget(float(f"{end - start:.14g}"))]


def date_field_text(instance: AnyInstance) -> str:
    return "" if instance.date is None else f"{datetime.date.fromisoformat(instance.date):%a %Y-%m-%d}"


def date_edits(instance: AnyInstance, text: str, timing: Timing | None = None) -> list[Edit]:
    """A weekday alone is the one in the week of the present date, or else the next one from today on."""
    if not text:
        return [Edit.date(None)]
    date = _typed_date(text, instance.date)
    return [*_on_the_clock(instance, timing), Edit.date(date)]


def breaks_edits(instance: AnyInstance, text: str, timing: Timing | None = None) -> list[Edit]:
    if not text:
        return [Edit.breaks(None)]
    edits = _on_the_clock(instance, timing)
    unit = edited(instance, edits).shown_units.length
    breaks = typed_breaks(text, unit)
    words = breaks_text(breaks, unit)
    names_its_units = seconds_in(unit) is not None and "." not in words  # a figure is in the unit of length
    return [*edits, Edit.breaks(words if names_its_units else breaks)]


def hours_texts(instance: AnyInstance) -> list[str]:
    """For each node, its opening hours or else its windows. It is blank where the node is always open."""
    stops = StopHours.of(instance)

    def text(node: int) -> str:
        if node == instance.depot:
            return ""
        if node not in stops.windows or stops.follows_hours(node) or stops.appointment(node) is not None:
            return stops.hours.get(node, "")
        return _windows_text(instance, stops.windows[node])

    return list(map(text, range(instance.size)))


def appointment_texts(instance: AnyInstance) -> list[str]:
    stops = StopHours.of(instance)
    return [time_text(instance, stops.appointment(node)) for node in range(instance.size)]


def stop_time_edits(instance: AnyInstance, hours: dict[int, str], appointments: dict[int, str]) -> list[Edit]:
    """The edits for what was typed as some nodes' hours, and as some nodes' appointments.

    Hours are opening hours, unless they begin with "begin" or the lengths are no times. Then they are windows.
    """
    edits = _on_the_clock(instance, None) if any([*hours.values(), *appointments.values()]) else []
    timed = edited(instance, edits)
    opening: dict[int, str | None] = {}
    windows: dict[int, list[Window]] = {}
    for node, text in hours.items():
        name = instance.labels[node]
        if text and (text.casefold().startswith(_BEGIN) or not timed.shown_units.length_is_time):
            windows[node] = _typed_windows(timed, text, f"A window of {name}")
        else:
            opening[node] = _typed_hours(text, name) if text else None
    edits += [Edit.hours(opening)] if opening else []
    edits += [Edit.windows(windows)] if windows else []
    for node, text in appointments.items():
        time = _typed_time(timed, text, f"The appointment at {instance.labels[node]}") if text else None
        edits.append(Edit.appointment(node, None if time is None else _stored(timed, time)))
    return edits


def _timed(instance: AnyInstance, timing: Timing | None) -> list[Edit]:
    return [] if instance.shown_units.length_is_time else to_hours(instance, timing=timing)


def _on_the_clock(instance: AnyInstance, timing: Timing | None) -> list[Edit]:
    """Gives the day a first start, if it has none."""
    return [] if instance.on_clock else start_edits(instance, FIRST_START, timing)


def _off_the_clock(instance: AnyInstance) -> list[Edit]:
    if instance.windows or instance.breaks:
        rule = "the stops have hours" if instance.windows else "there is a break"
        raise InputError(f"The day needs a start, because {rule}.")
    return [Edit.date(None), Edit.day(0, instance.budget)] if instance.start_time else []


def _day(instance: AnyInstance, start: float, end: float | None) -> Edit:
    return Edit.day(_stored(instance, start), None if end is None else _stored(instance, end))


def _day_length(instance: AnyInstance) -> float:
    seconds = seconds_in(instance.shown_units.length)
    return 0 if seconds is None else 24 * 3600 / seconds


def _stored(instance: AnyInstance, time: float) -> float | str:
    """The time as text, where that loses nothing."""
    if not instance.shown_units.length_is_time:
        return time
    text = time_text(instance, time)
    return text if math.isclose(clock_time(text, instance.shown_units.length), time, rel_tol=1e-12) else time


def _typed_time(instance: AnyInstance, text: str, what: str) -> float:
    """It reads all that `time_text` writes."""
    if not instance.shown_units.length_is_time:
        return typed_number(text, what)
    return clock_time(text, instance.shown_units.length, what)


def _typed_hours(text: str, name: str) -> str:
    try:
        return normalised_hours(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _windows_text(instance: AnyInstance, windows: tuple[Window, ...]) -> str:
    if windows in ((), ALWAYS_OPEN):
        return "" if windows else "closed"
    spans = [
        f"{time_text(instance, first)}-{'' if last == math.inf else time_text(instance, last)}"
        for first, last in windows
    ]
    return (_BEGIN if instance.shown_units.length_is_time else "") + "; ".join(spans)


def _typed_windows(instance: AnyInstance, text: str, what: str) -> list[Window]:
    """It reads all that `_windows_text` writes, and a comma and a space in place of a semicolon."""
    spans = text.casefold().removeprefix(_BEGIN)
    if spans == "closed":
        return []
    windows = []
    for part in re.split(r";|,\s", spans):
        if (found := _WINDOW.fullmatch(part.strip()[:_LONGEST_TEXT])) is None:
            raise InputError(f"{what} is blank; type its earliest and its latest time, with a dash between them.")
        first = _typed_time(instance, found[1], what)
        last = math.inf if found[2] == "" else _typed_time(instance, found[2] or found[1], what)
        if last < first:
            raise InputError(f"{what} is {shortened(part.strip())}, which ends before it begins.")
        windows.append((first, last))
    return windows


def _typed_date(text: str, present: str | None) -> datetime.date:
    words, today = " ".join(text.casefold().replace(",", " ").split()), datetime.date.today()
    if words in ("today", "tomorrow"):
        return today + datetime.timedelta(days=words == "tomorrow")
    first, _, rest = words.partition(" ")
    weekday = next((day for day, name in enumerate(_WEEKDAYS) if len(first) > 1 and name.startswith(first)), None)
    if weekday is not None and not rest:
        if present is None:
            return today + datetime.timedelta(days=(weekday - today.weekday()) % 7)
        date = datetime.date.fromisoformat(present)
        return date + datetime.timedelta(days=weekday - date.weekday())
    # The field shows the weekday, which is out of date once the user has changed the day after it.
    for layout in _DATE_FORMATS:
        with contextlib.suppress(ValueError):
            return datetime.datetime.strptime(words if weekday is None else rest, layout).date()
    raise InputError(f"The date is {shortened(text)}; type year, month and day, as in 2027-03-02, or a weekday.")
