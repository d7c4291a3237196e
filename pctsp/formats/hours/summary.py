"""What an instance's day and hours are, for the account of a file."""

from pctsp.formats.hours.opening import NOT_APPLIED, depends_on_date
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.fields.clock import date_text
from pctsp.problem.wording import counted

NEEDS_DATE = f"{NOT_APPLIED} at "  # begins the notice that names the stops whose hours wait for a date


def is_warning(notice: str) -> bool:
    """Whether a notice says that hours or windows are not applied."""
    return notice.startswith(NOT_APPLIED) or "a visit may fall outside its" in notice


def day_in_words(instance: AnyInstance) -> str:
    """Such as "Monday 1 March 2027, from 08:30 to 17:00". Empty for an instance with no start, windows or date."""
    units, parts = instance.shown_units, [date_text(instance.date)] if instance.date else []
    if instance.start_time or instance.windows or instance.breaks:
        end = "" if instance.budget is None else f" to {units.clock_text(instance.start_time + instance.budget)}"
        parts.append(f"from {units.clock_text(instance.start_time)}{end}")
    return ", ".join(parts)


def hours_in_words(instance: AnyInstance) -> str:
    """How many stops have windows, appointments, or hours that are not applied. Empty if none has any."""
    windows, hours = instance.windows or {}, instance.hours or {}
    fixed = {node for node, own in windows.items() if len(own) == 1 and own[0][0] == own[0][1]}
    closed = {node for node, own in windows.items() if not own}
    others = windows.keys() - fixed - closed
    without_windows = hours.keys() - windows.keys() - {instance.depot}
    lacking_date = {node for node in without_windows if instance.date is None and depends_on_date(hours[node])}
    groups = {
        "with opening hours": others & hours.keys(),
        "with time windows": others - hours.keys(),
        "at a fixed time": fixed,
        "closed": closed,
        "whose hours are not applied until there is a date": lacking_date,
    }
    return ", ".join(f"{counted(len(nodes), 'stop')} {words}" for words, nodes in groups.items() if nodes)
