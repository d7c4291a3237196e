"""The edits that the typed times, dates and days of a trip and of its stops stand for, and their text in a field.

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
from pctsp.formats.hours.bookings import Booking
from pctsp.formats.hours.opening import normalised_hours
from pctsp.formats.hours.typed import breaks_text, clock_time, typed_breaks
from pctsp.formats.source import shortened
from pctsp.formats.typed import typed_number
from pctsp.problem.arrays import int_if_whole
from pctsp.problem.clock import ALWAYS_OPEN, Window
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.fields.days import MOST_DAYS, checked_days
from pctsp.problem.units import seconds_in

FIRST_START = "09:00"  # stands in until the user gives a start
_BEGIN = "begin "  # marks times at which a visit may begin, as opposed to opening hours
_TWELVE_HOUR_TIME = re.compile(r"([1-9]|1[01])([:.]\d\d)?")
_WINDOW = re.compile(r"(.+?)(?:\s*(?:-|–|\bto\b)\s*(.*))?")
_DATE_FORMATS = ("%Y-%m-%d", "%d.%m.%Y", "%d %B %Y", "%d %b %Y", "%B %d %Y", "%b %d %Y", "%Y/%m/%d")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DATE_RANGE = re.compile(r"\s+(?:to|until|-)\s+|\s*–\s*|(?<=[^\W\d])-(?=[^\W\d])", re.IGNORECASE)
_DAY_AND_TIME = re.compile(r"(?P<day>.*?[^\W_]),? (?:at )?(?P<time>\d[\d:.h]* ?(?:[ap]\.?m\.?)?)", re.IGNORECASE)
_DAY_NUMBER = re.compile(r"day (\d{1,3})", re.IGNORECASE)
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
    """A weekday alone is the one in the week of the present date, or else the next one from today on.

    Two dates, as in "Monday to Friday", also set the number of days.
    """
    if not text:
        return [Edit.date(None)]
    first, *last = _DATE_RANGE.split(text[:_LONGEST_TEXT], maxsplit=1)
    date = _typed_date(first, instance.date)
    edits = [*_on_the_clock(instance, timing), Edit.date(date)]
    if not last:
        return edits
    days = (_date_from(last[0], date) - date).days + 1
    if not 1 <= days <= MOST_DAYS:
        raise InputError(f"The dates are {shortened(text)}; a trip runs forward, for at most {MOST_DAYS} days.")
    return [*edits, Edit.days(days)]


def days_edits(instance: AnyInstance, text: str, timing: Timing | None = None) -> list[Edit]:
    """Blank is one day."""
    number = typed_number(text.casefold().removesuffix("days").removesuffix("day").strip() or "1", "The number of days")
    return [Edit.days(checked_days(int_if_whole(number)))]


def present_time(instance: AnyInstance, text: str) -> float:
    """A time before the day's start is in the afternoon, as 2:30 is, or in the night of a day that passes midnight."""
    time, day, end = _typed_time(instance, text, "The present time"), _day_length(instance), day_end(instance)
    if time >= instance.start_time:
        return time
    if end is not None and day and end > day and time + day <= end + day / 8:
        return time + day
    is_afternoon = _TWELVE_HOUR_TIME.fullmatch(text) and time + day / 8 < instance.start_time
    return time + day / 2 if is_afternoon else time


def short_day_name(instance: AnyInstance, day: int) -> str:
    """A day as a field shows it: its weekday, or in a trip of more than a week its date, or else its number."""
    if (date := instance.date_of(day)) is None:
        return f"day {day + 1}"
    return f"{datetime.date.fromisoformat(date):%a}" if instance.days <= len(_WEEKDAYS) else date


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
        if not stops.has_windows(node) or stops.follows_hours(node) or stops.appointment(node) is not None:
            return stops.opening_hours(node)
        windows, booked = stops.windows(node), stops.booked_day(node)
        if booked is not None or len(set(windows)) == 1:
            return _windows_text(instance, windows[booked or 0])
        texts = (_windows_text(instance, each) or "always open" for each in windows)
        return " | ".join(f"{short_day_name(instance, day)}: {text}" for day, text in enumerate(texts))

    return list(map(text, range(instance.size)))


def appointment_texts(instance: AnyInstance) -> list[str]:
    """For each node, the day that it is booked for and the time of its appointment, as far as it has them."""
    stops = StopHours.of(instance)

    def text(node: int) -> str:
        time, day, booking = time_text(instance, stops.appointment(node)), stops.booked_day(node), stops.booking(node)
        if day is not None:
            return f"{short_day_name(instance, day)} {time}".strip() if instance.days > 1 else time
        return time if time or booking is None else _booking_text(booking)

    return list(map(text, range(instance.size)))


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
        edits += _appointment_edits(timed, node, text)
    return edits


def _appointment_edits(instance: AnyInstance, node: int, text: str) -> list[Edit]:
    """The text is a time, a day, or a day and a time. A time alone keeps the stop's day."""
    if not text:
        is_booked = StopHours.of(instance).booking(node) is not None
        return [Edit.appointment(node, None), *([Edit.pin(node, None)] if is_booked else [])]
    if (day := _typed_day(instance, text)) is not None:
        return [Edit.appointment(node, None), Edit.pin(node, day)]
    found = _DAY_AND_TIME.fullmatch(text[:_LONGEST_TEXT])
    if found and (day := _typed_day(instance, found["day"])) is not None:
        text = found["time"]
    time = _typed_time(instance, text, f"The appointment at {instance.labels[node]}")
    return [Edit.appointment(node, stored_time(instance, time)), *([] if day is None else [Edit.pin(node, day)])]


def _typed_day(instance: AnyInstance, text: str) -> int | datetime.date | None:
    """A day of the trip from 0, or a date. None if the text is neither. A weekday is the next from the trip's today."""
    if found := _DAY_NUMBER.fullmatch(text):
        if not 1 <= int(found[1]) <= instance.days:
            raise InputError(f"There is no {text}; the days run from 1 to {instance.days}.")
        return int(found[1]) - 1
    today = instance.date_of(instance.today)
    try:
        return _date_from(text, datetime.date.fromisoformat(today) if today else datetime.date.today())
    except InputError:
        return None


def _date_from(text: str, first: datetime.date) -> datetime.date:
    """A weekday alone is the next one from `first` on."""
    date = _typed_date(text, first.isoformat())
    is_weekday = any(name.startswith(text.strip().casefold()) for name in _WEEKDAYS)
    return date + datetime.timedelta(len(_WEEKDAYS)) if is_weekday and date < first else date


def _booking_text(booking: Booking) -> str:
    """For a day outside the trip."""
    return booking.text.partition(" on ")[2].replace(" at ", " ")


def _timed(instance: AnyInstance, timing: Timing | None) -> list[Edit]:
    return [] if instance.shown_units.length_is_time else to_hours(instance, timing=timing)


def _on_the_clock(instance: AnyInstance, timing: Timing | None) -> list[Edit]:
    """Gives the day a first start, if it has none."""
    return [] if instance.on_clock else start_edits(instance, FIRST_START, timing)


def _off_the_clock(instance: AnyInstance) -> list[Edit]:
    if instance.windows or instance.breaks:
        rule = "the stops have hours" if instance.windows else "there is a break"
        raise InputError(f"The day needs a start, because {rule}.")
    if instance.now is not None:
        raise InputError("The day needs a start, because the trip is under way.")
    return [Edit.date(None), Edit.day(0, instance.budget)] if instance.start_time else []


def _day(instance: AnyInstance, start: float, end: float | None) -> Edit:
    return Edit.day(stored_time(instance, start), None if end is None else stored_time(instance, end))


def _day_length(instance: AnyInstance) -> float:
    seconds = seconds_in(instance.shown_units.length)
    return 0 if seconds is None else 24 * 3600 / seconds


def stored_time(instance: AnyInstance, time: float) -> float | str:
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
