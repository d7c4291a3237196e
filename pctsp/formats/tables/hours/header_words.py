"""The words in the headers of columns that say when a stop can be visited."""

from pctsp.formats.hours.weekdays import DAY_GROUPS, DAY_NAMES
from pctsp.formats.tables.roles import words


def _word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


OPENS = _word_set(
    "open opens opening reopens offnet offnung oeffnet ouverture ouvre apertura abertura abre apre opent otwarcie"
)
CLOSES = _word_set(
    "close closes closing schliesst schliessung fermeture ferme cierre chiusura fecha fechamento cierra chiude sluit "
    "sluiting zamkniecie"
)
EARLIEST = _word_set("ready earliest release fruhestens vroegste")
LATEST = _word_set("due latest deadline cutoff spatestens laatste")
# Headers of the two ends of a window. Under these, plain numbers are times too.
OPENING = OPENS | EARLIEST
CLOSING = CLOSES | LATEST
# These name many other things, so plain numbers under them are times only beside a word such as "time" or "window".
STARTS = _word_set("start starts begin begins from after early lower min a von ab beginn debut inicio desde van dalle")
ENDS = _word_set("end ends finish to until till before by late last upper max b bis ende fin fim hasta tot alle ate")
WINDOWS = _word_set(
    "window windows timewindow timewindows tw slot timeslot availability available zeitfenster creneau ventana janela"
)
AVAILABILITY = _word_set("availability available")
# These words mean opening hours and nothing else, whereas "Hours" may be a duration.
OPENING_HOURS = _word_set(
    "openinghours offnungszeiten offnungszeit oeffnungszeiten geoffnet horaires horario horarios orario orari "
    "openingstijden openingsuren oppettider abningstider apningstider otwarcia"
)
HOURS = OPENING_HOURS | _word_set("hours hour hrs horaire heures horas godziny")
APPOINTMENTS = _word_set(
    "appointment appointments appt meeting booking booked reservation scheduled fixed termin rendez rdv cita "
    "appuntamento afspraak agendamento"
)
WEEKDAYS = frozenset(name for name in (*DAY_NAMES, *DAY_GROUPS) if len(name) > 1)
DAYS = _word_set(
    "day days weekday weekdays tag tage wochentag wochentage offnungstage "
    "jour jours dia dias giorno giorni dag dagen dni"
)
ONE_DAY = _word_set("day weekday tag wochentag jour dia giorno dag dzien")
# The cells of a column of days that leave the day open.
ANY_DAY = frozenset({"", "-", "0", "0.0", "any", "any day", "all", "either", "none", "n/a"})
CLOSED = _word_set("closed off geschlossen ruhetag ruhetage cerrado chiuso fechado gesloten")
BREAKS = _word_set("lunch lunchtime break pause mittagspause pausa siesta descanso almuerzo almoco dejeuner pauze")
PARTS_OF_DAY = _word_set(
    "morning afternoon evening am pm vormittag vormittags nachmittag nachmittags matin apres midi manana tarde mattina "
    "pomeriggio manha ochtend middag first second"
)
TIMES = _word_set("time times zeit uhrzeit heure hora")
DATES = _word_set("date datum data")
EVENTS = _word_set("arrival arrive visit visiting delivery deliver pickup service entry admission departure")
ARRIVALS = _word_set("arrival arrive delivery deliver pickup entry admission")
DURATIONS = _word_set("duration length stay dwell needed spent dauer duree")
LOGGED = _word_set("arrive arrives arrived arrival leave leaves left depart departs departed departure")
_OTHER_WORDS = _word_set(
    "date at of the no not later earlier than in must be business shop store office working trading preferred "
    "requested customer lunch break morning afternoon am pm h s minutes seconds sec vous de d di for on feira"
)
_APPOINTMENT = _word_set("appointment appt termin rendez rdv cita appuntamento afspraak agendamento")
_OF_A_VISIT = APPOINTMENTS | _word_set(
    "visit visiting call trip tour route plan planned assigned delivery besuch visite"
)
_BESIDE_A_DAY = _word_set("of the on only no nr number de du vous")
BOUNDS = OPENING | CLOSING | STARTS | ENDS
VOCABULARY = BOUNDS | WINDOWS | HOURS | APPOINTMENTS | WEEKDAYS | TIMES | EVENTS | BREAKS | PARTS_OF_DAY | _OTHER_WORDS


def header_words(title: str) -> set[str]:
    """Without the digits that number a column, as in "opens2"."""
    return {word.rstrip("0123456789") for word in words(title)} - {""}


def names_opening_hours(parts: set[str]) -> bool:
    return bool(parts & OPENING_HOURS or (parts & {"opening", "business", "trading"} and parts & {"hours", "times"}))


def may_name_a_visits_day(title: str) -> bool:
    """As "Date" may, and "Order date" or "Days" does not."""
    parts = header_words(title)
    return bool(parts & (ONE_DAY | DATES | _APPOINTMENT)) and parts <= ONE_DAY | DATES | _OF_A_VISIT | _BESIDE_A_DAY


def names_a_visits_day(title: str) -> bool:
    """As "Day" and "Visit date" do. "Date" alone could be that of anything."""
    return may_name_a_visits_day(title) and bool(header_words(title) & (ONE_DAY | _OF_A_VISIT))
