"""Limits as people type them, such as "at most 2 of Type: museum", made from the columns of a table of nodes."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pctsp.formats.quantities import currency_in, quantity, same_currency, unit_in
from pctsp.formats.source import did_you_mean, listed, shortened
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.nodes.unit_words import without_unit_word
from pctsp.formats.tables.notation import decimal_marks, is_measure, is_number
from pctsp.formats.typed import typed_length, typed_number
from pctsp.problem.arrays import Floats, to_amount
from pctsp.problem.errors import InputError
from pctsp.problem.fields.field import Arguments
from pctsp.problem.fields.limits import check_count
from pctsp.problem.limit import Limit
from pctsp.problem.rules.limits import GROUP_SEPARATOR

Bounds = tuple[float | None, float | None]  # the least and the most
ALL_STOPS = "all stops"
NAME_COLUMN = "Name"
EXAMPLES = "at most 12 stops; at most 50 of Fee; at most 2 of Type: museum a day; exactly 1 of each Customer"

_AMOUNT_FIELDS = {"Prize": "prizes", "Penalty": "penalties", "Service": "service"}
_NUMBER_WORDS = (
    "zero",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
)
_BOUNDS = re.compile(
    r"(?:at most|up to|no more than|max\.?|<=|≤) ?(?P<most>.+)|(?:at least|min\.?|>=|≥) ?(?P<least>.+)"
    r"|(?:exactly|=) ?(?P<exactly>.+)|(?:from |between )?(?P<low>.+?) (?:to|and) (?P<high>.+)",
    re.IGNORECASE,
)
_BOUNDS_AND_SUBJECT = re.compile(r"(.+?) (?:of (.+)|(stops?))", re.IGNORECASE)
_EACH_DAY = re.compile(
    r"(?i),? (?<! of )(?:(?:a|per|(?:on |in |for )?(?:each|every|any|any one)) day|daily)\b| ?/ ?day\b"
)
_NO_AMOUNT = {"", "-", "–", "—", "free", "none"}
_LONGEST_TEXT = 2000


def limit_columns(arguments: Arguments) -> dict[str, Sequence[str]]:
    """The columns of text that a limit can be made from: the instance's own, and the nodes' names."""
    columns = dict(arguments.get("columns") or {})
    return columns if _find(NAME_COLUMN, columns) else columns | {NAME_COLUMN: _written_names(arguments["labels"])}


def _written_names(labels: Sequence[str]) -> list[str]:
    """The reader tells repeated names apart as "Mill" and "Mill (2)". For a limit they are one name again."""
    known, bare = set(labels), [re.sub(r" \(\d+\)$", "", label) for label in labels]
    return [name if name in known else label for name, label in zip(bare, labels, strict=True)]


def summed_columns(arguments: Arguments) -> list[str]:
    """The columns that hold mostly numbers, and the instance's own amounts that are in use."""
    found = []
    for header, cells in (arguments.get("columns") or {}).items():
        written = without_unit_word([cell for cell in cells if cell.strip().casefold() not in _NO_AMOUNT])[0]
        if 2 * sum(map(is_measure, written)) > len(written):
            found.append(header)
    own = [name for name, field in _AMOUNT_FIELDS.items() if np.any(arguments.get(field, 0))]
    return found + [name for name in own if not _find(name, limit_columns(arguments))]


def groups_of(cells: Sequence[str], depot: int) -> dict[str, list[int]]:
    """The nodes of each value of a column. Case and spaces do not count. A blank, or the depot alone, is no group."""
    spelled: dict[str, str] = {}
    groups: dict[str, list[int]] = {}
    for node, cell in enumerate(cells):
        if cell.strip():
            groups.setdefault(spelled.setdefault(_folded(cell), " ".join(cell.split())), []).append(node)
    return {value: nodes for value, nodes in groups.items() if nodes != [depot]}


def split_per_day(text: str) -> tuple[str, bool]:
    """The text without words such as "a day" or "per day" at its end, and whether it had them."""
    text = " ".join(text[:_LONGEST_TEXT].split())
    last = next((found for found in _EACH_DAY.finditer(text) if found.end() == len(text)), None)
    return (text[: last.start()], True) if last else (text, False)


def typed_bounds(text: str, number: Callable[[str], float] | None = None) -> Bounds:
    """The bounds in "at most 2", "at least 1", "exactly 1" or "2 to 4". A bare amount is the most."""
    written = _BOUNDS.fullmatch(text := " ".join(text.split()))
    parts = written.groupdict() if written else {"most": text}

    def amount(*sides: str) -> float | None:
        typed = next((parts[side] for side in sides if parts.get(side)), None)
        if typed is None or typed.casefold() in _NUMBER_WORDS:
            return None if typed is None else _NUMBER_WORDS.index(typed.casefold())
        return number(typed) if number else typed_number(typed, "The limit's amount")

    return amount("least", "exactly", "low"), amount("most", "exactly", "high")


def amount_in(unit: str) -> Callable[[str], float]:
    """Reads a bound of a sum that counts in `unit`. The bound may name that unit, or another of time or distance."""

    def number(text: str) -> float:
        currency = currency_in(text)
        if currency and currency_in(unit) and not same_currency(currency, unit):
            raise InputError(f"The limit is in {currency}, but the amounts are in {unit}.")
        bare = re.sub(rf"\s*{re.escape(unit)}$", "", text, flags=re.IGNORECASE) if unit else text
        return typed_length(bare, "The limit's amount", unit or None)

    return number


def typed_limits(text: str, arguments: Arguments, length_unit: str = "") -> list[Limit]:
    """The limits that one phrase stands for: one, or one for each group. `arguments` must have the labels."""
    phrase, per_day = split_per_day(text)
    whole = _BOUNDS_AND_SUBJECT.fullmatch(" ".join(text[:_LONGEST_TEXT].split()))
    if per_day and whole and whole[2] and _is_in_table(whole[2], limit_columns(arguments)):
        phrase, per_day = whole[0], False  # as with a column "Cost per day"
    written = _BOUNDS_AND_SUBJECT.fullmatch(phrase)
    if written is None:
        raise InputError(f"The limit {shortened(text, 60)} is not understood. Write it like one of these: {EXAMPLES}.")
    bounds, bounds_are_per_day = split_per_day(written[1])
    limits = _limits_on(written[2] or ALL_STOPS, bounds, arguments, length_unit)
    return [replace(limit, per_day=per_day or bounds_are_per_day) for limit in limits]


def _is_in_table(subject: str, columns: Mapping[str, Sequence[str]]) -> bool:
    """Whether all of the subject is a column, or a value of one."""
    header, _, value = re.sub(r"(?i)^(?:each|every) ", "", subject).replace("=", ":").partition(":")
    found = _find(header, columns)
    return found is not None and (not value or _folded(value) in map(_folded, columns[found]))


def _limits_on(subject: str, bounds: str, arguments: Arguments, length_unit: str) -> list[Limit]:
    columns, size = limit_columns(arguments), len(arguments["labels"])
    if subject.casefold() == ALL_STOPS:
        return [_limit(1, typed_bounds(bounds), "")]
    if (header := _find(subject, columns) or _find(subject, _AMOUNT_FIELDS)) is not None:
        if header in columns:
            amounts, unit = _column_amounts(header, columns[header], arguments)
        else:
            amounts = np.broadcast_to(arguments.get(_AMOUNT_FIELDS[header], 0), size)
            unit = length_unit if header == "Service" else (arguments.get("units") or {}).get("money", "")
        name = header if not unit or header.endswith(f"({unit})") else f"{header} ({unit})"
        return [_limit(amounts, typed_bounds(bounds, amount_in(unit)), name)]
    if (header := _find(re.sub(r"(?i)^(?:each|every) ", "", subject), columns)) is not None:
        groups = groups_of(columns[header], arguments.get("depot", 0))
        if not groups:
            raise InputError(f"The column {shortened(header)} is empty, so it has no groups.")
        check_count(len(groups), size)
        bounds = bounds if _BOUNDS.fullmatch(bounds) else f"exactly {bounds}"  # as in "one of each Group"
    else:
        header, groups = _category_or_nodes(subject, columns, arguments)
    names = {value: f"{header}{GROUP_SEPARATOR}{value}" if header else "" for value in groups}
    least_and_most = typed_bounds(bounds)
    return [_limit(dict.fromkeys(nodes, 1), least_and_most, names[value]) for value, nodes in groups.items()]


def _limit(amounts: Any, bounds: Bounds, name: str) -> Limit:
    return Limit(amounts, least=bounds[0], most=bounds[1], name=name)


def _category_or_nodes(
    subject: str, columns: Mapping[str, Sequence[str]], arguments: Arguments
) -> tuple[str, dict[str, list[int]]]:
    """The header and the one group of "Type: museum", or no header and the nodes of "Mill, Farm"."""
    for sign in re.finditer(r"[:=]", subject):
        if (header := _find(subject[: sign.start()], columns)) is not None:
            groups, wanted = groups_of(columns[header], arguments.get("depot", 0)), subject[sign.end() :].strip()
            if (value := _find(wanted, groups)) is None:
                hint = did_you_mean(wanted, list(groups)) or f"; its values are {listed(list(groups))}."
                raise InputError(f"No stop has {shortened(wanted)} in the column {shortened(header)}{hint}")
            return header, {value: groups[value]}
    names = [name.strip() for name in subject.split(",")]
    nodes = Names(list(arguments["labels"]), []).matching(names, by_number=False)
    if len(names) > 1 and nodes:
        for name in names:
            if name not in nodes:
                raise InputError(
                    f"There is no node {shortened(name)} to limit{did_you_mean(name, arguments['labels']) or '.'}"
                )
        return "", {"": list(nodes.values())}
    wanted = re.split(r"[:=]", re.sub(r"(?i)^(?:each|every) ", "", subject))[0].strip()
    known = list(dict.fromkeys([*columns, *summed_columns(arguments)]))
    hint = did_you_mean(wanted, known) or f"; the columns are {listed(known, 12)}."
    if own := [name for name in known if name in _AMOUNT_FIELDS and name not in columns]:
        hint += f" A column that was read as the {' or '.join(own).lower()} goes by that name."
    raise InputError(f"There is no column {shortened(wanted)} to make a limit from{hint}")


def _column_amounts(header: str, cells: Sequence[str], arguments: Arguments) -> tuple[Floats, str]:
    """A column's numbers and their unit. A blank or "free" is 0, and any other cell that is no amount is an error."""
    depot = arguments.get("depot", 0)
    cells = ["" if cell.strip().casefold() in _NO_AMOUNT else cell.strip() for cell in cells]
    cells[depot] = cells[depot] if any(map(str.isdigit, cells[depot])) else ""
    units = {currency for cell in cells if (currency := currency_in(cell))}
    if len(units) > 1:
        raise InputError(f"The column {shortened(header)} mixes {listed(sorted(units))}, so it cannot be added up.")
    measures = [found for cell in cells if not is_number(cell) and (found := quantity(cell))]
    cells, word = (cells, "") if measures else without_unit_word(cells)
    in_header = re.search(r"\(([^()\d]{1,8})\)$", header)
    unit = (in_header and in_header[1]) or unit_in(header) or word or next(iter(units), "")
    unit = unit or (measures and ("min" if measures[0].unit in ("s", "h") else measures[0].unit)) or ""
    marks = decimal_marks(cells)
    decimal = marks.pop() if len(marks) == 1 else None
    amounts = np.zeros(len(cells))
    for node, cell in enumerate(cells):
        if cell:
            what = f"The {shortened(header)} of node {arguments['labels'][node]}"
            has_own_unit = not is_number(cell) and quantity(cell)
            bare = re.sub(rf"\s*{re.escape(unit)}$", "", cell) if unit else cell
            number = typed_length(cell, what, unit) if has_own_unit else typed_number(bare, what, decimal=decimal)
            amounts[node] = to_amount(number, what)
    return amounts, unit


def _find(text: str, choices: Mapping[str, Any]) -> str | None:
    """The choice that is spelled so, or else the only one that is, but for case and a unit in brackets at its end."""
    if text.strip() in choices:
        return text.strip()
    for spelling in (_folded, lambda choice: _folded(re.sub(r"\([^()]*\)$", "", choice))):
        if len(found := [choice for choice in choices if spelling(choice) == _folded(text)]) == 1:
            return found[0]
    return None


def _folded(text: str) -> str:
    return " ".join(text.split()).casefold()
