"""Files of numbers alone: the layout of Chaves and Lorena, QAPLIB's, and a bare cost matrix.

Only the count of numbers tells them apart, so one reader serves all three.
"""

import math
import re

import numpy as np

from pctsp.formats.completion.draft import Draft, check_size
from pctsp.formats.layouts.tokens import Tokens, spelled
from pctsp.formats.source import Source
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance

MUST_VISIT = 1_000_000  # the depot's penalty in these files
_FIRST_LINES = re.compile(r"\s*([^\n]*)\s*([^\n]*)")


def read_numbers(source: Source) -> Draft:
    first, second = (line.split() for line in _first_lines(source))
    stated = int(first[0]) if len(first) == 1 and first[0].isdecimal() and len(first[0]) < 19 else 0
    if stated:
        check_size(source, stated, source.line_at(source.text.index(first[0])))
    elif len(first) == len(second):
        check_size(source, len(first), source.line_at(source.text.index(first[0])))
    tokens = Tokens(source)
    count, lead = len(tokens), tokens.values[0]
    if lead >= 1 and lead.is_integer() and lead <= count:
        size = int(lead)
        if count == 1 + 2 * size + size * size and (stated or _has_diagonal(tokens, 1 + 2 * size, size)):
            return _chaves(tokens, 1, size)
        if count == 1 + 2 * size * size and (stated or _has_diagonal(tokens, 1, size)):
            notice = "Read as a QAPLIB file: its first matrix is the costs, and its second is not used."
            return Draft({"costs": tokens.square(1, size)}, notices=[notice])
        if count == 1 + size * size and size > 1 and _has_diagonal(tokens, 1, size):
            return Draft({"costs": tokens.square(1, size)})
    if not stated:
        # Without a count, a file cut short can have the length of a smaller one; its diagonal gives it away.
        size = math.isqrt(count + 1) - 1
        if count == 2 * size + size * size and _has_diagonal(tokens, 2 * size, size):
            return _chaves(tokens, 0, size)
        size = math.isqrt(count)
        if count == size * size and size == len(first) > 1 and _has_diagonal(tokens, 0, size):
            return Draft({"costs": tokens.square(0, size)})
    size = stated or len(first)
    needed, found = 2 * size + size * size, count - bool(stated)
    fault = f"{size} nodes need {needed:,} numbers (prizes, penalties and a cost matrix), but there are {found:,}"
    if found == needed:
        fault = (
            "the numbers are not prizes, penalties and a cost matrix, which has the same number all down its diagonal"
        )
    raise tokens.error(needed + bool(stated), fault + ("; the file may be cut short" if found < needed else ""))


def write_chaves(instance: AnyInstance) -> str:
    if not isinstance(instance, Instance):
        raise InputError("The Chaves layout cannot hold a TSPPP; write TSPLIB or JSON.")
    beyond = {
        "a depot other than the first node": instance.depot,
        f"the {instance.objective} objective": instance.maximise,
        "a budget, a speed or service times": instance.arguments().keys() & {"budget", "speed", "service"},
        "an end other than the depot": not instance.closed,
        "required or forbidden nodes": set(instance.required + instance.forbidden) - {0},
    }
    for what, present in beyond.items():
        if present:
            raise InputError(f"The Chaves layout cannot hold {what}; write TSPLIB or JSON.")
    penalties = np.concatenate(
        [instance.penalties[:1] if instance.penalties[0] else [MUST_VISIT], instance.penalties[1:]]
    )
    rows = [str(instance.size), spelled(instance.prizes), "", spelled(penalties), "", *map(spelled, instance.costs)]
    return "\n".join(rows) + "\n"


def _first_lines(source: Source) -> tuple[str, ...]:
    match = _FIRST_LINES.match(source.text[:1_000_000])
    assert match is not None
    return match.groups() if match[1] else ("0", "")


def _has_diagonal(tokens: Tokens, first: int, size: int) -> bool:
    diagonal = tokens.values[first : first + size * size : size + 1]
    return bool((diagonal == diagonal[0]).all())


def _chaves(tokens: Tokens, first: int, size: int) -> Draft:
    check_size(tokens.source, size)
    prizes, penalties = slice(first, first + size), slice(first + size, first + 2 * size)
    tokens.check_amounts(prizes, lambda node: f"the prize of node {node + 1}")
    tokens.check_amounts(penalties, lambda node: f"the penalty of node {node + 1}")
    if tokens.values[penalties.start] == MUST_VISIT:
        tokens.values[penalties.start] = 0
    fields = {"prizes": tokens.values[prizes], "penalties": tokens.values[penalties]}
    return Draft(fields | {"costs": tokens.square(penalties.stop, size)}, usual_minimum="75%")
