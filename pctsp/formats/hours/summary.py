"""What an instance's day and hours are, for the account of a file."""

import datetime

from pctsp.formats.hours.opening import NOT_APPLIED, depends_on_date
from pctsp.formats.hours.stored import windows_by_node
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.fields.clock import date_text
from pctsp.problem.wording import counted

NEEDS_DATE = f"{NOT_APPLIED} at "  # begins the notice that names the stops whose hours wait for a date


def is_warning(notice: str) -> bool:
    """Whether a notice says that hours or windows are not applied."""
    return notice.startswith(NOT_APPLIED) or "a visit may fall outside its" in notice


def dates_in_words(date: str | None, days: int) -> str:
    """Such as "Monday 1 March 2027", or "Monday 1 March 2027 to Friday 5 March 2027". Empty without a date."""
    if date is None or days == 1:
        return date_text(date) if date else ""
    last = datetime.date.fromisoformat(date) + datetime.timedelta(days - 1)
    return f"{date_text(date)} to {date_text(last.isoformat())}"


def day_in_words(instance: AnyInstance) -> str:
    """Such as "Monday 1 March 2027, from 08:30 to 17:00". Empty for one day with no start, windows or date."""
    units, is_one_day = instance.shown_units, instance.days == 1
    parts = ["" if is_one_day else f"{instance.days} days", dates_in_words(instance.date, instance.days)]
    if instance.start_time or instance.windows or instance.breaks:
        end = "" if instance.budget is None else f" to {units.clock_text(instance.start_time + instance.budget)}"
        parts.append(f"{'' if is_one_day else 'each '}from {units.clock_text(instance.start_time)}{end}")
    return ", ".join(filter(None, parts))


def hours_in_words(instance: AnyInstance) -> str:
    """How many stops have windows, appointments, or hours that are not applied. Empty if none has any."""
    daily, hours = windows_by_node({"windows": instance.windows, "days": instance.days}), instance.hours or {}
    windows = {node: {window for each in own for window in each} for node, own in daily.items()}
    fixed = {node for node, own in windows.items() if len({time for window in own for time in window}) == 1}
    closed = {node for node, own in windows.items() if not own}
    one_day = {node for node, own in daily.items() if instance.days > 1 and sum(map(bool, own)) == 1} - fixed
    others = windows.keys() - fixed - closed - one_day
    without_windows = hours.keys() - windows.keys() - {instance.depot}
    lacking_date = {node for node in without_windows if instance.date is None and depends_on_date(hours[node])}
    groups = {
        "with opening hours": others & hours.keys(),
        "with time windows": others - hours.keys(),
        "on one day only": one_day,
        "at a fixed time": fixed,
        "closed": closed,
        "whose hours are not applied until there is a date": lacking_date,
    }
    return ", ".join(f"{counted(len(nodes), 'stop')} {words}" for words, nodes in groups.items() if nodes)
