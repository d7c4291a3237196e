"""The names of the days of the week, in the languages that the table reader knows. Monday is 0."""

import re
from collections.abc import Collection, Iterable

from pctsp.formats.hours.times_of_day import plain_text

ALL_DAYS = frozenset(range(7))
OSM_DAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")

_NAMES = {
    "English": "monday mondays mon mo m|tuesday tuesdays tues tue tu|wednesday wednesdays weds wed we w"
    "|thursday thursdays thurs thur thu th|friday fridays fri fr f|saturday saturdays sat sa|sunday sundays sun su",
    "German": "montag montags mo|dienstag dienstags di|mittwoch mittwochs mi|donnerstag donnerstags do"
    "|freitag freitags fr|samstag samstags sonnabend sa|sonntag sonntags so",
    "French": "lundi lundis lun lu|mardi mardis mar ma|mercredi mercredis mer me|jeudi jeudis jeu je"
    "|vendredi vendredis ven ve|samedi samedis sam sa|dimanche dimanches dim di",
    "Spanish": "lunes lun lu l|martes mar ma m|miercoles mie mi x|jueves jue ju j|viernes vie vi v"
    "|sabado sabados sab sa s|domingo domingos dom do d",
    "Italian": "lunedi lun lu|martedi mar ma|mercoledi mer me|giovedi gio gi|venerdi ven ve|sabato sab sa"
    "|domenica dom do",
    "Portuguese": "segunda segundas seg|terca tercas ter|quarta quartas qua|quinta quintas qui|sexta sextas sex"
    "|sabado sabados sab|domingo domingos dom",
    "Dutch": "maandag ma|dinsdag di|woensdag wo|donderdag do|vrijdag vr vrij|zaterdag za zat|zondag zo zon",
    "Polish": "poniedzialek pon pn|wtorek wt|sroda sr|czwartek czw|piatek pt|sobota sob sb|niedziela niedz ndz nd",
    "Nordic": "mandag man|tisdag tirsdag tis tir|onsdag ons|torsdag tors tor|fredag fre|lordag lor|sondag son",
    "Russian": "понедельник пн|вторник вт|среда ср|четверг чт|пятница пт|суббота сб|воскресенье вс",
}
_LANGUAGES = {
    language: {name: day for day, names in enumerate(days.split("|")) for name in names.split()}
    for language, days in _NAMES.items()
}
DAY_NAMES = frozenset(name for names in _LANGUAGES.values() for name in names)
# The first of these that fits settles what others read differently, as "Di" and "Do".
_PREFERRED = ("English", "German")

DAY_GROUPS = {
    **dict.fromkeys(("daily", "everyday", "taglich", "taeglich", "tgl", "tlj", "diario", "dagelijks"), ALL_DAYS),
    **dict.fromkeys(("weekday", "weekdays", "workdays", "wochentags", "laborables", "werkdagen"), frozenset(range(5))),
    **dict.fromkeys(("weekend", "weekends", "wochenende"), frozenset({5, 6})),
}


def day_names_in(texts: Iterable[str]) -> frozenset[str]:
    words = (word for text in texts for word in re.findall(r"[^\W\d_]{2,}", plain_text(text)))
    return DAY_NAMES.intersection(words)


def days_named(names: Collection[str], context: Collection[str] = ()) -> dict[str, int] | None:
    """The day of each name, or None where that is in doubt: "ma" is Monday in Dutch and Tuesday in French.

    `context` holds the names that stand nearby, as in the same column, which may show the language.
    """
    for known in ({*names, *context}, set(names)):
        fitting = {language: days for language, days in _LANGUAGES.items() if known <= days.keys()}
        readings = [{name: days[name] for name in names} for days in fitting.values()]
        if readings and (next(iter(fitting)) in _PREFERRED or all(each == readings[0] for each in readings)):
            return readings[0]
    return None


def weekday_named(text: str, context: Collection[str] = ()) -> str | None:
    """The day, as OpenStreetMap writes it, if the text is the name of one weekday and nothing else."""
    name = plain_text(text).rstrip(".,")
    days = days_named([name], context) if len(name) > 1 else None
    return OSM_DAYS[days[name]] if days else None


def days_between(first: int, last: int) -> frozenset[int]:
    return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))


def days_text(days: Collection[int]) -> str:
    """In OpenStreetMap's syntax, such as "Mo,We-Fr"."""
    firsts = [day for day in sorted(days) if day - 1 not in days]
    lasts = [day for day in sorted(days) if day + 1 not in days]
    runs = zip(firsts, lasts, strict=True)
    return ",".join(OSM_DAYS[first] + (f"-{OSM_DAYS[last]}" if last > first else "") for first, last in runs)
