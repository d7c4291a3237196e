"""From a command's file argument and reading flags to an instance."""

import os
import sys
from typing import Any

from pctsp.cli.console import note
from pctsp.cli.flags import flag, given, named_with_options, pairs
from pctsp.formats.reading import read
from pctsp.formats.samples import list_samples
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.generation.prize_rules import PRIZE_RULES, find_rule, with_prizes
from pctsp.problem.options import SEED, checked_options

FILE_HELP = "An instance or a table, in any format; a sample's name; or - for standard input."
MIN_PRIZE = flag("min_prize", "The prize to collect: an amount, or a share such as 75%.", "AMOUNT")
READING = (
    MIN_PRIZE
    | flag("objective", "Minimise travel and penalties, or maximise prizes less both.", "cost|profit")
    | flag("cost_per_unit", "What a unit of distance costs; for latitude and longitude, a kilometre.", "N")
    | flag("columns", "Roles for columns, by header or letter: prize=Revenue,x=B,penalty=", "MAP")
    | flag("sheet", "The sheet that holds the nodes.", "NAME")
    | flag("costs", "A second file, or a sheet, with a cost matrix or a from/to/cost list.", "FILE")
    | flag("one_way", "Whether a from/to/cost list holds only in the direction given.")
    | flag("priority_prizes", "A second file, or a sheet, with prizes by position. It makes a TSPPP.", "FILE")
    | flag("decimal", "The decimal mark, where a table leaves it open.", ".|,")
    | flag("encoding", "The text's encoding, where it is not recognised.", "NAME")
    | flag(
        "prizes",
        f"New prizes by a rule, as in random:high=50:seed=2 ({', '.join(r.name for r in PRIZE_RULES)}).",
        "RULE",
    )
)


def open_instance(file: str, flags: dict[str, Any], heading: str = "") -> AnyInstance:
    """Reads a file, and prints what was assumed."""
    options = given(flags, READING)
    if "columns" in options:
        options["columns"] = pairs(options["columns"], ",")
    rule = options.pop("prizes", None)
    goal = {key: options.pop(key, None) for key in ("min_prize", "objective")} if rule else {}
    sample = next((sample for sample in list_samples() if sample.name == file and not os.path.isfile(file)), None)
    if sample:
        options.setdefault("min_prize", sample.min_prize)
        instance = read(sample.path, **options)
    else:
        instance = read(sys.stdin.buffer, name="standard input", **options) if file == "-" else read(file, **options)
    if rule:
        instance = _ruled(instance, rule, **goal)
    for notice in instance.notices:
        note(f"{heading}{notice}")
    return instance


def _ruled(instance: AnyInstance, text: str, min_prize: str | None, objective: str | None) -> AnyInstance:
    name, options = named_with_options(text)
    rule = find_rule(name)
    if objective and rule.problem == "TSPPP":
        raise InputError(f"The prize rule {name} makes a TSPPP, whose objective is always profit.")
    values = checked_options((*rule.options, SEED), options, f"The prize rule {name}")
    ruled = with_prizes(instance, name, min_prize=min_prize or (0 if objective == "profit" else None), **values)
    return ruled.replace(objective=objective) if objective else ruled
