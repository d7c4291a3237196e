"""Reads weekly opening hours as people write them, such as "Mon-Fri 9-5, closed for lunch 12:30-1:30"."""

from collections.abc import Collection
from typing import NamedTuple

from pctsp.formats.hours.phrases import Phrase, phrases_in
from pctsp.formats.hours.times_of_day import Span
from pctsp.formats.hours.week import ALL_DAY, Week
from pctsp.formats.hours.weekdays import ALL_DAYS


class Clause(NamedTuple):
    days: frozenset[int] | None  # None where it names none
    spans: list[Span]  # empty for days that are closed
    is_closure: bool = False  # whether the place is closed during the spans
    follows_comma: bool = False


def written_week(text: str, context: Collection[str] = (), *, commas_add: bool = False) -> Week | None:
    """The week that the text describes, or None if any part of it is not understood.

    A later clause replaces the hours of its days, as in "Mon-Fri 9-17, Wed 9-12". It adds to them if it names the
    same days again, or if it follows a comma and overlaps none of them. With `commas_add`, it always adds after a
    comma, as in OpenStreetMap's syntax. `context` is as for `days_named`.
    """
    phrases = phrases_in(text, context)
    clauses = _clauses(phrases) if phrases else None
    if not clauses:
        return None
    week = _week_of([clause for clause in clauses if not clause.is_closure], commas_add)
    for closure in (clause for clause in clauses if clause.is_closure):
        week = week.without(Week.daily(closure.spans).only_on(closure.days or ALL_DAYS))
    return week


def _clauses(phrases: list[Phrase]) -> list[Clause] | None:
    clauses: list[Clause] = []
    follows_comma = False
    while phrases:
        if phrases[0].kind in ("and", "next"):
            follows_comma, phrases = phrases[0].kind == "and", phrases[1:]
            continue
        clause, length = _first_clause(phrases, is_first=not clauses)
        if clause is None:
            return None
        clauses.append(clause._replace(follows_comma=follows_comma))
        follows_comma, phrases = False, phrases[length:]
        if phrases and phrases[0].kind == "spans":
            return None  # "9-17 Sat 9-12" does not show which hours are Saturday's
    return clauses


def _first_clause(phrases: list[Phrase], *, is_first: bool) -> tuple[Clause | None, int]:
    match phrases:
        case [("days", days), ("closed" | "lunch", _), ("spans", spans), *_]:
            return Clause(days, spans, is_closure=True), 3
        case [("days", days), ("spans", spans), ("closed", "off"), *_]:
            return Clause(days, spans, is_closure=True), 3
        case [("closed", _), ("days", days), ("spans", spans), *_]:
            return Clause(days, spans, is_closure=True), 3
        case [("closed" | "lunch" | "except", _), ("spans", spans), *_] | [("spans", spans), ("lunch", _)]:
            return Clause(None, spans, is_closure=True), 2
        case [("spans", spans), ("closed", _)] | [("spans", spans), ("closed", _), ("and" | "next", _), *_]:
            return Clause(None, spans, is_closure=True), 2
        case [("days", days), ("spans", spans), ("closed", _)]:
            return Clause(days, spans, is_closure=True), 3
        case [("days", days), ("spans", spans), *_] | [("spans", spans), ("days", days), *_]:
            return Clause(days, spans), 2
        case [("days", days), ("and", _), ("spans", spans), *_] | [("spans", spans), ("and", _), ("days", days)]:
            return Clause(days, spans), 3
        case [("days", days), ("closed", _), *_] | [("closed" | "except", _), ("days", days), *_]:
            return Clause(days, []), 2
        case [("spans", spans), *_]:
            return Clause(None, spans), 1
        case [("days", days)] if is_first:
            return Clause(days, [ALL_DAY]), 1
        case [("closed", _)] if is_first:
            return Clause(ALL_DAYS, []), 1
    return None, 0


def _week_of(clauses: list[Clause], commas_add: bool) -> Week:
    named: dict[int, list[Span]] = {}
    other_days: list[Span] = []
    opened: list[frozenset[int]] = []  # the days of each clause so far that gave hours
    for days, spans, _, follows_comma in clauses:
        if days is None and not opened:
            other_days += spans
            continue
        days = opened[-1] if days is None else days
        for day in days:
            before = named.get(day, other_days)
            adds = days in opened or (follows_comma and (commas_add or not _overlap(before, spans)))
            named[day] = before + spans if spans and adds and (day in named or commas_add) else spans
        if spans:
            opened.append(days)
    if not opened and not other_days:  # as in "closed on Mondays"
        other_days = [ALL_DAY]
    return Week.of(named.get(day, other_days) for day in range(7))


def _overlap(spans: list[Span], others: list[Span]) -> bool:
    return any(start < other_end and other_start < end for start, end in spans for other_start, other_end in others)
