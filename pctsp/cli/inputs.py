"""From a command's file argument and reading flags to an instance."""

import csv
import os
import re
import sys
from collections.abc import Callable
from typing import Any

from pctsp.cli.console import note
from pctsp.cli.flags import flag, given, named_with_options, pairs
from pctsp.formats.options import ARGUMENT_IN_MESSAGE, LAYOUTS, MATRIX_LABELS
from pctsp.formats.reading import read
from pctsp.formats.samples import list_samples
from pctsp.formats.source import Readable
from pctsp.formats.typed import typed_number
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.generation.prize_rules import PRIZE_RULES, find_rule, with_prizes
from pctsp.problem.options import SEED, Option, checked_options

FILE_HELP = "An instance or a table, in any format; a sample's name; or - for standard input."
MIN_PRIZE = flag("min_prize", "The prize to collect: an amount, or a share such as 75%.", "AMOUNT")
READ_ARGUMENTS = (
    MIN_PRIZE
    | flag("objective", "Least travel and penalties; most prizes less both; or most prize.", "cost|profit|prize")
    | flag("budget", "The most that a tour's length may be, as in 480, 8h or 120km.", "LENGTH")
    | flag("service", "The time at each stop, as in 20min.", "LENGTH")
    | flag("speed", "Distance per unit of length, as in 50, 50km/h or 30mph.", "SPEED")
    | flag("depot", "The node at which the tour starts.", "NAME")
    | flag("end", "The node at which it ends; any; or depot, to return.", "NAME")
    | flag("cost_per_unit", "What a unit of distance costs; for latitude and longitude, a kilometre.", "N")
    | flag("metric", "How distances follow from coordinates, such as great_circle or euclidean.", "NAME")
    | flag("shortest_paths", "Let a leg pass through other nodes and through junctions.")
    | flag("units", "The units that the file does not name: distance=km,length=h,money=EUR", "MAP")
    | flag("position_factors", "One factor a leg, as in 3,2,1; or waiting. It makes a TSPPP.", "LIST")
    | flag("position_costs", "A file with one cost matrix a leg. It makes a TSPPP.", "FILE")
    | flag("columns", "Roles for columns, by header or letter: prize=Revenue,x=B,penalty=", "MAP")
    | flag("sheet", "The sheet that holds the nodes.", "NAME")
    | flag("costs", "A second file, or a sheet, with a cost matrix or a from/to/cost list.", "FILE")
    | flag("one_way", "Whether a from/to/cost list holds only in the direction given.")
    | flag("priority_prizes", "A second file, or a sheet, with prizes by position. It makes a TSPPP.", "FILE")
    | flag("leave_out", "Nodes to drop, by name or as hidden, unplaced, zero or far; hours drops time windows.", "LIST")
    | flag("no_connection", "A cost that stands for no connection, such as 0 or 99999.", "N")
    | flag("layout", "What the table is, where it was taken for something else.", "|".join(LAYOUTS))
    | flag("separator", "The character between cells; or tab, space, aligned or words.", "CHAR")
    | flag("header_row", "The header's row, from 1; or 0 for no header.", "N")
    | flag("matrix_labels", "Where a matrix has its labels.", "|".join(MATRIX_LABELS))
    | flag("decimal", "The decimal mark, where a table leaves it open.", ".|,")
    | flag("encoding", "The text's encoding, where it is not recognised.", "NAME")
)
_RULES = ", ".join(rule.name for rule in PRIZE_RULES)
READING = READ_ARGUMENTS | flag("prizes", f"New prizes by a rule, as in random:high=50:seed=2 ({_RULES}).", "RULE")

_LIMITS = ("budget", "service", "speed")
_HEADER_ROW = Option("header_row", 1, "")


def read_arguments(file: str, flags: dict[str, Any]) -> tuple[Readable, dict[str, Any]]:
    """The source and the keyword arguments for `read`."""
    options = given(flags, READ_ARGUMENTS)
    parsers: dict[str, Callable[[str], Any]] = {
        "columns": lambda text: pairs(text, ","),
        "units": lambda text: pairs(text, ","),
        "leave_out": lambda text: next(csv.reader([text], skipinitialspace=True), []),
        "no_connection": lambda text: typed_number(text, "--no-connection"),
        "header_row": _HEADER_ROW.checked,
    }
    options |= {key: parse(options[key]) for key, parse in parsers.items() if key in options}
    if file == "-":
        return sys.stdin.buffer, options | {"name": "standard input"}
    sample = next((sample for sample in list_samples() if sample.name == file and not os.path.isfile(file)), None)
    if sample:
        return sample.path, {"min_prize": sample.min_prize} | options
    return file, options


def open_instance(file: str, flags: dict[str, Any], heading: str = "") -> AnyInstance:
    """Reads a file, and prints what was assumed."""
    rule = flags["prizes"]
    # A rule replaces the prizes, so the question about them is set afterwards.
    goal = {key: flags[key] for key in ("min_prize", "objective")} if rule else {}
    source, options = read_arguments(file, flags | dict.fromkeys(goal))
    try:
        instance = read(source, **options)
    except InputError as error:
        raise InputError(as_flags(str(error))) from None
    if rule:
        instance = _ruled(instance, rule, keeps_limits=bool(options.keys() & {*_LIMITS}), **goal)
    for notice in instance.notices:
        note(f"{heading}{as_flags(notice)}")
    return instance


def as_flags(message: str) -> str:
    """A message of the reader's with `leave_out='far'` spelt as `--leave-out far`."""

    def spelled(argument: re.Match[str]) -> str:
        name, role, column, text, word = argument.groups()
        name = name.replace("_", "-")
        if word in ("True", "False"):
            return f"--{name}" if word == "True" else f"--no-{name}"
        return f"--{name} {f'{role}={column}' if role else text or word}"

    return ARGUMENT_IN_MESSAGE.sub(spelled, message)


def _ruled(
    instance: AnyInstance, text: str, min_prize: str | None, objective: str | None, *, keeps_limits: bool
) -> AnyInstance:
    name, options = named_with_options(text)
    rule = find_rule(name)
    if objective and rule.problem == "TSPPP":
        raise InputError(f"The prize rule {name} makes a TSPPP, whose objective is always profit.")
    values = checked_options((*rule.options, SEED), options, f"The prize rule {name}")
    limits = {key: value for key, value in instance.arguments().items() if key in _LIMITS and keeps_limits}
    if limits and rule.problem == "TSPPP":
        raise InputError(f"The prize rule {name} makes a TSPPP, which takes no budget, service or speed.")
    if "budget" in limits and not min_prize:
        objective = objective or "prize"
    needs_no_minimum = objective in ("profit", "prize")
    ruled = with_prizes(instance, name, min_prize=min_prize or (0 if needs_no_minimum else None), **values)
    ruled = ruled.replace(**limits) if limits else ruled
    return ruled.replace(objective=objective) if objective else ruled
