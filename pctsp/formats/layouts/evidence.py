"""The benchmark layouts that a text could be in, and the evidence for each."""

import re
from functools import partial

from pctsp.formats.layouts.chaves import counted_numbers, is_all_numbers, read_numbers, without_captions
from pctsp.formats.layouts.node_lines import Layout, find_node_layout
from pctsp.formats.layouts.orienteering import find_heading, read_orienteering
from pctsp.formats.layouts.solomon import has_solomon_header, read_solomon
from pctsp.formats.layouts.tsptw import find_tsptw
from pctsp.formats.options import ReadOptions
from pctsp.formats.source import Source
from pctsp.formats.tables.candidates import CLOSE, Candidate, Evidence, fail
from pctsp.formats.tables.roles import ROLES
from pctsp.problem.errors import InputError

_COUNT_FITS = 9
_SHAPE_FITS = 18
_PRIZE_CAPTION = re.compile(r"penal|pri[zc]e|pr[eê]mio", re.IGNORECASE)
_WIDEST_TABLE = 6  # of numbers without a header: id, x, y, prize, penalty and a mark
# Beyond this many characters, the numbers are counted only if no table explains them well.
_QUICK_TO_COUNT = 1_000_000
_WELL_EXPLAINED = 5


def layout_candidates(
    source: Source, options: ReadOptions, best_table: float, *, is_for_costs: bool
) -> list[Candidate]:
    """`best_table` is the points of the likeliest reading as a table."""
    candidates = []
    has_mapping = bool((options.columns or {}).keys() & ROLES.keys()) and not is_for_costs
    if has_solomon_header(source):
        evidence = Evidence(18, "it has the header of Solomon's files")
        candidates.append(
            Candidate("benchmark", "Solomon's layout", [evidence], partial(read_solomon, source, options))
        )
    if not has_mapping and (layout := find_node_layout(source, options)):
        candidates.append(_with_windows(layout))
    if heading := find_heading(source):
        evidence = Evidence(18 if has_mapping else 10, "a line with a budget is followed by points with scores")
        if heading.is_graph:
            evidence = Evidence(1, "the first line could be a budget, but counts the rows below it")
        read = partial(read_orienteering, source, heading)
        candidates.append(Candidate("benchmark", "the layout of Tsiligirides and Chao", [evidence], read))
    is_explained = len(source.text) > _QUICK_TO_COUNT and best_table > _WELL_EXPLAINED and options.layout != "benchmark"
    if not candidates and not has_mapping and not is_explained and (found := _numbers(source, options, is_for_costs)):
        candidates.append(found)
    return candidates


def _with_windows(layout: Layout) -> Candidate:
    return Candidate("benchmark", layout.description, [Evidence(_SHAPE_FITS, layout.reason)], layout.read)


def _numbers(source: Source, options: ReadOptions, is_for_costs: bool) -> Candidate | None:
    plain, captions = without_captions(source)
    rows = [line.split() for line in plain.text[:200_000].split("\n")[:40] if line.strip()]
    if not rows or not is_all_numbers(rows):
        return None
    widths = {len(row) for row in rows}
    is_narrow = len(widths) == 1 and 1 < len(rows[0]) <= _WIDEST_TABLE and len(rows) > len(rows[0]) + 2
    if is_narrow and len(source.text) > _QUICK_TO_COUNT:
        return None
    try:
        tokens = counted_numbers(plain)
        names_prizes = any(_PRIZE_CAPTION.search(caption) for caption in captions)
        if not names_prizes and (layout := find_tsptw(plain, tokens, options)):
            return _with_windows(layout)
        description, draft = read_numbers(tokens, options, captions)
    except InputError as error:
        if is_narrow or is_for_costs or (captions and not any("pri" in caption.casefold() for caption in captions)):
            return None
        evidence = [Evidence(1.5, "it holds only numbers")]
        return Candidate("benchmark", "the layout of Chaves and Lorena", evidence, partial(fail, error))
    evidence = [
        Evidence(
            _COUNT_FITS + (2 * CLOSE if "prizes" in draft.fields and captions else 0), "the count of its numbers fits"
        )
    ]
    if is_for_costs and len(widths) == 1:
        evidence.append(Evidence(-3, "costs are wanted, and its rows are all as long"))
    return Candidate("benchmark", description, evidence, lambda: draft)
