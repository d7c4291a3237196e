"""Splits opening hours, as people write them, into days, spans of time and the word "closed"."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

from pctsp.formats.hours.times_of_day import DAY, NOON, TIME_PATTERN, Span, matched_time, plain_text, span_between
from pctsp.formats.hours.week import ALL_DAY
from pctsp.formats.hours.weekdays import DAY_GROUPS, DAY_NAMES, days_between, days_named

# Expressions of several words, each with the one word that stands for it.
_EXPRESSIONS = {
    r"24 ?[/x] ?7|24h? ?/ ?24h?"
    r"|(?<![\d:.-])(?<!- )(?<!a )24 ?(?:h|hrs?|hours?|horas|heures|stunden|std|ore|uur)\b(?! ?-)"
    r"|all day|any ?time|always|non-?stop|a?round the clock|rund um die uhr|ganztags|ganztagig|durchgehend"
    r"|toute la journee|todo el dia": "allday",
    r"every day|all week|(?:7|seven) days(?: a week)?|7 ?j ?/ ?7|tous les jours|todos los dias|todos os dias"
    r"|tutti i giorni|jeden tag|elke dag": "daily",
    r"(?:week|working|business) days|en semaine|dias uteis": "weekdays",
    r"week-ends?|fin(?:es)? de semana|fim de semana": "weekend",
    r"closed (?:for|at|over) lunch|lunch break|closed for a break|pause dejeuner": "lunch",
    r"apres-midi": "afternoon",
    r"\bt/m\b|\bjusqu.a\b": "to",
    r"\bmwf\b": "mon wed fri",
    r"[- ]feiras?\b": "",
}
_WORDS = {
    "to": "- to till til until through thru bis a au al as ate alle tot hasta before by",
    "from": "from after ab von de du des desde das dalle dal van vanaf od",
    "between": "between zwischen entre tussen tra",
    "and": ", / & + and und et y e en i",
    "next": "; |",
    "closed": "closed close shut off geschlossen geschl ruhetag zu ferme fermee cerrado cerrada chiuso chiusa fechado "
    "encerrado gesloten zamkniete nieczynne stangt stengt lukket закрыто",
    "lunch": "lunch break mittagspause pause pausa",
    "except": "except excl not ausser sauf excepto salvo exceto tranne behalve",
    "": ": . ( ) [ ] open opens opening hours only on at geoffnet offen nur ouvert le les abierto los las la aberto "
    "aperto geopend",
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_NAMED_SPANS = {
    "allday": ALL_DAY,
    **dict.fromkeys(("am", "morning", "mornings", "vormittag", "vormittags", "matin", "mananas"), (0, NOON)),
    **dict.fromkeys(("pm", "afternoon", "afternoons", "nachmittag", "nachmittags", "tardes"), (NOON, DAY)),
}
_TOKEN = re.compile(rf"{TIME_PATTERN}|[^\W\d_]+|\S")


class Phrase(NamedTuple):
    """`kind` is "days", "spans", or a key of `_WORDS`. While phrases are made, it may be "day" or "time" too."""

    kind: str
    value: Any = None  # a set of days, or a list of spans


def phrases_in(text: str, context: Collection[str] = ()) -> list[Phrase] | None:
    """None if the text holds anything else. `context` is as for `days_named`."""
    tokens = _tokens(text, context)
    if tokens is None:
        return None
    phrases: list[Phrase] = []
    while tokens:
        phrase, length = _first_phrase(tokens, _previous_end(phrases))
        if phrase is None:
            return None
        _append(phrases, phrase)
        del tokens[:length]
    return phrases


def _tokens(text: str, context: Collection[str]) -> list[Phrase] | None:
    text = plain_text(re.sub(r"(?<![:\s])\s*\n", ";", text.strip()))
    for pattern, word in _EXPRESSIONS.items():
        text = re.sub(pattern, f" {word} ", text)
    matches = list(_TOKEN.finditer(text))
    days = days_named({found[0] for found in matches} & DAY_NAMES, context)
    if days is None:
        return None
    tokens = []
    for found in matches:
        word = found[0]
        if (found["hour"] or found["named"]) and (time := matched_time(found)):
            tokens.append(Phrase("time", time))
        elif word in days:
            tokens.append(Phrase("day", days[word]))
        elif word in DAY_GROUPS:
            tokens.append(Phrase("days", DAY_GROUPS[word]))
        elif word in _NAMED_SPANS:
            tokens.append(Phrase("spans", [_NAMED_SPANS[word]]))
        elif word in _KINDS:
            tokens.append(Phrase(_KINDS[word], word))
        else:
            return None
    return [token for token in tokens if token.kind]


def _first_phrase(tokens: list[Phrase], previous_end: int) -> tuple[Phrase | None, int]:
    """The phrase that the tokens begin with, and how many of them it takes. A phrase of no kind is a filler."""
    match tokens:
        case [("day", first), ("to", _), ("day", last), *_]:
            return Phrase("days", days_between(first, last)), 3
        case [("day", day), *_]:
            return Phrase("days", frozenset({day})), 1
        case [("time", first), ("to", _), ("time", last), *_]:
            return _spans(span_between(first, last, previous_end)), 3
        case [("between", _), ("time", first), ("and", _), ("time", last), *_]:
            return _spans(span_between(first, last, previous_end)), 4
        case [("from", _), ("day", _), *_] | [("from" | "to", _), ("time", _), ("to", _), *_]:
            return Phrase(""), 1
        case [("to", "-"), ("closed" | "spans", _), *_]:
            return Phrase(""), 1
        case [("from", _), ("time", first), *_] | [("time", first), ("and", "+"), *_]:
            return _spans((first.in_daytime, DAY)), 2
        case [("to", word), ("time", last), *_] if word != "-":
            return _spans((0, last.in_daytime or DAY)), 2
    return (None if tokens[0].kind in ("time", "to", "from", "between") else tokens[0]), 1


def _spans(span: Span) -> Phrase | None:
    return Phrase("spans", [span]) if span[0] < min(span[1], DAY) else None


def _previous_end(phrases: list[Phrase]) -> int:
    match phrases:
        case [*_, ("spans", spans)] | [*_, ("spans", spans), ("and" | "next", _)]:
            return int(spans[-1][1])
    return 0


def _append(phrases: list[Phrase], phrase: Phrase) -> None:
    """Joins a list of days, or of spans, into one phrase."""
    match [*phrases[-2:], phrase]:
        case [*_, ("", _)]:
            pass
        case [*_, ("days", days), ("days", more)]:
            phrases[-1] = Phrase("days", days | more)
        case [("days", days), ("and", _), ("days", more)]:
            phrases[-2:] = [Phrase("days", days | more)]
        case [("days", days), ("except", _), ("days", fewer)]:
            phrases[-2:] = [Phrase("days", days - fewer)]
        case [*_, ("spans", spans), ("spans", more)]:
            # In "mornings 9-12" the word only describes the span.
            exact = [span for span in spans + more if span not in _NAMED_SPANS.values()]
            phrases[-1] = Phrase("spans", exact or spans + more)
        case [("spans", spans), ("and", _), ("spans", more)]:
            phrases[-2:] = [Phrase("spans", spans + more)]
        case _:
            phrases.append(phrase)
