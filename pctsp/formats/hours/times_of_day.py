"""One time of day, or a span between two, in seconds after midnight."""

import re
import unicodedata
from typing import NamedTuple

HOUR = 3600
DAY = 24 * HOUR
NOON = 12 * HOUR
Span = tuple[int, int]  # from the first second to the last, which may lie past midnight

_NAMED_TIMES = {
    **dict.fromkeys(("noon", "midday", "midi", "mittag", "mediodia", "mezzogiorno"), 12),
    **dict.fromkeys(("midnight", "minuit", "mitternacht", "medianoche", "mezzanotte"), 24),
}
# It matches text that `plain_text` has made.
TIME_PATTERN = (
    rf"(?:12 ?)?(?P<named>{'|'.join(_NAMED_TIMES)})\b"
    r"|(?P<hour>\d\d?)(?:(?:[:.hu]| h )?(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:\.0+)?)?)?(?!\d)"
    r"(?: ?(?P<half>[ap])(?:\.? ?m\b\.?|(?<=\d[ap])\b(?! ?\d))"
    r"| ?(?:h|hs|hrs|u|uhr|uur|horas|heures|o.clock)\b\.?)?"
)
_TIME = re.compile(TIME_PATTERN)
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−~〜→"), "-")
# Where a span such as 1-5 has no sign of either clock, one that begins before this hour is in the afternoon.
_EARLIEST_MORNING_HOUR = 5


class WrittenTime(NamedTuple):
    seconds: int  # as written, whatever "am" or "pm" says
    half: str  # "a" or "p", where the text says which half of the day it is
    is_24_hour: bool  # as 09:00, 9h and 17 show

    @property
    def after_midnight(self) -> int:
        return self.seconds % NOON + NOON * (self.half == "p") if self.half else self.seconds

    @property
    def in_daytime(self) -> int:
        """The time where it stands alone: a visit at 2:30 is in the afternoon, and one at 02:30 is not."""
        is_afternoon = self.may_be_either_half and self.seconds < _EARLIEST_MORNING_HOUR * HOUR
        return self.after_midnight + NOON * is_afternoon

    @property
    def may_be_either_half(self) -> bool:
        return not self.half and not self.is_24_hour


def plain_text(text: str) -> str:
    """In lower case, without accents, and with one kind of dash and of space."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l").replace("ø", "o"))
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(unaccented.translate(_DASHES).split())


def written_time(text: str) -> WrittenTime | None:
    """Reads "08:30", "8.30", "0830", "8am", "9h30", "14 Uhr" or "noon". None for anything else."""
    found = _TIME.fullmatch(plain_text(text))
    return matched_time(found) if found else None


def matched_time(found: re.Match[str]) -> WrittenTime | None:
    """The time in a match of `TIME_PATTERN`, or None if no clock shows it."""
    if found["named"]:
        return WrittenTime(_NAMED_TIMES[found["named"]] * HOUR, "", True)
    hour = int(found["hour"])
    seconds = hour * HOUR + int(found["minute"] or 0) * 60 + int(found["second"] or 0)
    if seconds > 2 * DAY or (found["half"] == "a" and hour > 12) or (found["half"] and hour > 23):
        return None
    is_24_hour = found["hour"][0] == "0" or hour > 12 or "h" in found[0] or "u" in found[0]
    return WrittenTime(seconds, found["half"] or "", is_24_hour)


def span_between(first: WrittenTime, last: WrittenTime, not_before: int = 0) -> Span:
    """The span that people mean: 9-5 ends at 17:00, 2-5pm begins at 14:00, and 22:00-02:00 ends on the next day.

    `not_before` is the end of the day's previous span, which puts the second span of "8-12, 6-9" in the evening.
    """
    start, end = first.after_midnight, last.after_midnight
    if first.may_be_either_half and start < NOON:
        if last.half == "p":
            start += NOON * (start + NOON < end)
        elif (last.may_be_either_half or end < start) and start < max(not_before, _EARLIEST_MORNING_HOUR * HOUR):
            start += NOON
    if end <= start and last.may_be_either_half and end + NOON > start:
        end += NOON
    if end < start or end == 0:
        end += DAY
    return start, DAY if end in (DAY - 60, DAY - 1) else end


def time_text(seconds: int) -> str:
    """Such as 08:30, or 08:30:15. The hours go on past 24."""
    minutes, second = divmod(seconds, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{second:02}" if second else "")
