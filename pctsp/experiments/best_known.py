"""Best known values from a file or a mapping, matched to an experiment's instances by name."""

import csv
import math
import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath
from typing import Any

from pctsp.analysis.questions import measure_of
from pctsp.experiments.plan import BestKnown, Plan
from pctsp.formats.source import Readable, Source, open_source
from pctsp.formats.typed import typed_number
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance

# The headers of each column, the likeliest first, without case, spaces and punctuation.
_HEADERS = {
    "name": ("instance", "file", "case", "name", "problem"),
    "value": ("bestknown", "bks", "best", "value", "optimum", "opt", "objective", "optimal"),
    "status": ("status", "knownoptimal", "isoptimum", "proven", "optimal"),
    "min_prize": ("minprize", "minimumprize"),
}
_PROVEN = ("optimal", "opt", "proven", "yes", "true", "1", "*")
_NO_VALUE = ("", "-", "–", "—", "?", "n/a", "na")
_SEPARATORS = "\t;,:"
_SUFFIX = re.compile(r"(\.[a-z][a-z0-9]*)?(\.gz)?$")


@dataclass(frozen=True)
class Reference:
    """One line of a file of best known values."""

    name: str
    best: BestKnown
    min_prize: str = ""  # where a file has several lines for one instance, the minimum that this one is for
    place: str = ""  # for a message


def read_references(source: Readable, name: str | None = None) -> list[Reference]:
    """Reads a table of names and values. With a header, it may have other columns, a status and a minimum prize."""
    opened = open_source(source, name)
    if opened.data.startswith(b"PK"):
        raise opened.error("best known values are read from text; save the sheet as CSV")
    lines = _cells(opened)
    columns = _columns(lines[0][1])
    if "name" in columns and "value" in columns:
        lines = lines[1:]
    elif all(len(cells) == 2 for _, cells in lines):
        columns = {"name": 0, "value": 1}
        if not re.search(r"\d", lines[0][1][1]):  # a header in other words
            lines = lines[1:]
    else:
        raise opened.error("give two columns, the instance and its value, or headers `instance` and `best_known`")
    references = []
    for number, cells in lines:
        fields = {role: cells[at] if at < len(cells) else "" for role, at in columns.items()}
        text = fields["value"].replace("−", "-")
        if text.lower() in _NO_VALUE:
            continue
        try:
            value = typed_number(text.removesuffix("*"), "the value")
        except InputError as error:
            raise opened.error(error, number) from None
        optimal = text.endswith("*") or fields.get("status", "").lower() in _PROVEN
        place = f"{opened.name}, line {number}"
        references.append(Reference(fields["name"], BestKnown(value, optimal), fields.get("min_prize", ""), place))
    if not references:
        raise opened.error("there is no value in it")
    return references


def references_in(values: Mapping[str, Any]) -> list[Reference]:
    """From a mapping of each name to a value, or to a value and whether it is optimal."""
    references = []
    for name, given in values.items():
        value, optimal = given if isinstance(given, tuple | list) and len(given) == 2 else (given, False)
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            raise InputError(f"The best known value of {name} is {given!r}; it must be a number.")
        references.append(Reference(str(name), BestKnown(float(value), bool(optimal)), place=repr(name)))
    return references


def with_best_known(plan: Plan, references: Sequence[Reference]) -> Plan:
    """The plan with the values of those of its instances that have one. At least one must."""
    found = {}
    for name, instance in plan.instances.items():
        matches = [each for each in references if each.name == name]
        matches = matches or [each for each in references if _stem(name) in (_stem(each.name), each.name.lower())]
        matches = [each for each in matches if _has_minimum(instance, each.min_prize)]
        for other in matches[1:]:
            if other.best.value != matches[0].best.value:
                raise InputError(f"{name} has two best known values: at {matches[0].place} and at {other.place}.")
        if matches:
            best = max(each.best for each in matches)
            # A total waiting is published as a positive number, and the objective is its negative.
            found[name] = best._replace(value=-abs(best.value)) if measure_of(instance).sign < 0 else best
    if not found:
        ours, theirs = next(iter(plan.instances)), references[0].name if references else ""
        raise InputError(
            "None of the best known values is for an instance of this experiment, by name and by minimum prize where "
            f"one is given. The first value is for {theirs!r}, and the first instance is {ours!r}."
        )
    return replace(plan, best_known=found)


def _cells(source: Source) -> list[tuple[int, list[str]]]:
    """Each line that holds something, with its number."""
    lines = [
        (number, line)
        for number, line in enumerate(source.text.split("\n"), 1)
        if line.strip(_SEPARATORS + " ") and not line.lstrip().startswith(("#", "sep="))
    ]
    if not lines:
        raise source.error("there is no value in it")
    separator = next((sign for sign in _SEPARATORS if sign in lines[0][1].strip()), " ")
    result = []
    for number, line in lines:
        try:
            cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise source.error(error, number) from None
        cells = [cell.strip() for cell in cells]
        while len(cells) > 2 and not cells[-1]:
            cells.pop()
        result.append((number, cells))
    return result


def _columns(header: list[str]) -> dict[str, int]:
    words = [re.sub(r"[^a-z]", "", cell.lower()) for cell in header]
    columns: dict[str, int] = {}
    for role, names in _HEADERS.items():
        places = [words.index(name) for name in names if name in words and words.index(name) not in columns.values()]
        if places:
            columns[role] = places[0]
    return columns


def _stem(name: str) -> str:
    return _SUFFIX.sub("", PureWindowsPath(name).name.lower(), count=1)


def _has_minimum(instance: AnyInstance, minimum: str) -> bool:
    if not minimum or instance.visits_every_node:
        return True
    try:
        return math.isclose(instance.replace(min_prize=minimum).min_prize, instance.min_prize)
    except InputError:
        return False
