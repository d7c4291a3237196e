"""The layout of Tsiligirides and of Chao: a budget and a number of paths, then x, y and a score for each point.

The first point is the start and the second the end. Chao's files for teams have the lines `n`, `m` and `tmax`
instead, and end at the last point. Each path is a day.
"""

import copy
import re
from typing import NamedTuple

from pctsp.formats.drafts.draft import Draft, check_size
from pctsp.formats.layouts.tokens import Tokens
from pctsp.formats.source import Source

_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_POINT = rf"[ \t]*{_NUMBER}(?:[ \t]+{_NUMBER}){{2}}[ \t]*(?:\n\s*|$)"
_SINGLE = re.compile(rf"\s*(?P<budget>{_NUMBER})[ \t]+(?P<paths>[1-9])[ \t]*\n\s*(?=(?:{_POINT}){{3}})")
_TEAM = re.compile(
    rf"\s*n[ \t]+(?P<size>\d{{1,9}})\s+m[ \t]+(?P<paths>\d{{1,9}})\s+tmax[ \t]+(?P<budget>{_NUMBER})\s+", re.IGNORECASE
)
_HEAD_CHARACTERS = 1000


class Heading(NamedTuple):
    budget: float
    paths: int
    size: int | None  # stated only in the files for teams
    length: int  # in characters
    is_graph: bool  # whether the two numbers could as well count the nodes and the edges of a list


def find_heading(source: Source) -> Heading | None:
    head = _with_spaces(source.text[:_HEAD_CHARACTERS])
    match = _SINGLE.match(head) or _TEAM.match(head)
    if match is None:
        return None
    size = match.groupdict().get("size")
    rows = sum(bool(line.strip()) for line in head[match.end() :].split("\n"))
    is_graph = size is None and rows == int(match["paths"])
    return Heading(
        float(match["budget"]), int(match["paths"]), None if size is None else int(size), match.end(), is_graph
    )


def _with_spaces(text: str) -> str:
    """Some copies part the numbers with semicolons or commas."""
    first = text.lstrip().partition("\n")[0]
    is_parted_by_commas = "," in first and len(first.replace(", ", ",").split()) == 1
    return text.replace(";" if ";" in first or not is_parted_by_commas else ",", " ")


def read_orienteering(source: Source, heading: Heading) -> Draft:
    source = copy.copy(source)
    source.text = _with_spaces(source.text)
    lines = source.text[heading.length :].split("\n")
    check_size(source, sum(bool(line.strip()) for line in lines))
    for number, line in enumerate(lines, source.line_at(heading.length)):
        if len(line.split()) not in (0, 3):
            raise source.error("each point is x, y and a score, but this line is not three numbers", number)
    tokens = Tokens(source, heading.length)
    points = tokens.values.reshape(-1, 3)
    if heading.size not in (None, len(points)):
        raise tokens.error(len(tokens), f"n is {heading.size}, but there are {len(points)} points")
    tokens.check_amounts(slice(2, None, 3), lambda node: f"the score of point {node + 1}")
    end = 1 if heading.size is None else len(points) - 1
    fields = {"coordinates": points[:, :2], "prizes": points[:, 2], "budget": heading.budget, "end": end}
    notices = [
        f"Read in the layout of Tsiligirides and Chao: the budget is {heading.budget:g}, "
        f"and the tour runs from point 1 to point {end + 1}."
    ]
    if heading.paths != 1:
        fields["days"] = heading.paths
        notices.append(f"The file is for {heading.paths} paths. Each is planned as a day, with the whole budget.")
    return Draft(fields, notices=notices)
