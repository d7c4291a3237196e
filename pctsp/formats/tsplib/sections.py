"""Splits a TSPLIB file into keywords and sections, as leniently as real files need and no more."""

import difflib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from pctsp.formats.layouts.tokens import Tokens
from pctsp.formats.source import Source, shortened
from pctsp.formats.tsplib.keys import COMMON_KEYS, SET_SECTIONS, known_keys
from pctsp.formats.tsplib.other_rules import unsupported_rule
from pctsp.problem.arrays import Floats, Ints
from pctsp.problem.errors import InputError

_HEADING = re.compile(r"\n[^\S\n]*(?!(?:inf|infinity|nan)\b)([a-z#%]\w*)[^\S\n]*[:=]?", re.IGNORECASE)
_SIGNATURE = re.compile(
    r"^[^\S\n]*(?:DIMENSION[^\S\n]*[:=]?[^\S\n]*\d+[^\S\n]*$"
    r"|(?:EDGE_WEIGHT_(?:TYPE|SECTION)|NODE_COORD_SECTION)[^,\n]*$"
    r"|TYPE[^\S\n]*[:=]?[^\S\n]*(?:A?G?TSP|PCTSP|TSPPP|A?CVRP|OP|TOUR)\b[^,;\n]*$)",
    re.IGNORECASE | re.MULTILINE,
)
_TITLES = re.compile(r"(?:\s*(?:NAME|COMMENT)\s*:[^\n]*){1,100}", re.IGNORECASE)
_SET_SECTION = re.compile(r"\n[^\S\n]*GTSP_SET_SECTION", re.IGNORECASE)
_HEAD_CHARACTERS = 20_000


def is_tsplib(text: str) -> bool:
    """Whether a keyword comes near the start, or right after a name or comments of any length."""
    titles = _TITLES.match(text)
    return bool(_SIGNATURE.search(text, 0, (titles.end() if titles else 0) + _HEAD_CHARACTERS))


class Span(NamedTuple):
    """Where a keyword's value, or a section's body, lies in the text."""

    start: int
    end: int


class Sections:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.spans: dict[str, Span] = {}
        self.unknown: list[str] = []
        self.has_eof = False
        self.size, self.first_number = 0, 1  # the reader sets these once it knows them
        self._split()

    def __contains__(self, key: str) -> bool:
        return key in self.spans

    def value(self, key: str) -> str:
        return self.source.text[slice(*self.spans[key])].strip() if key in self else ""

    def word(self, key: str) -> str:
        """The first word of a value, in capitals: one published file has `TYPE: TSP (M.~Hofmeister)`."""
        return next(iter(self.value(key).upper().split()), "")

    @property
    def is_fleet(self) -> bool:
        """Whether the file is a vehicle routing problem, of which one tour can use only the places and the prizes."""
        return "VRP" in self.word("TYPE") and self.word("VEHICLES") != "1"

    def error(self, key: str, fault: object) -> InputError:
        return self.source.error(fault, self.source.line_at(self.spans[key].start) if key in self else "")

    @contextmanager
    def faults_at(self, key: str) -> Iterator[None]:
        """Gives any error inside the line of a keyword."""
        try:
            yield
        except InputError as error:
            raise self.source.error_from(error, self.source.line_at(self.spans[key].start)) from None

    def lines(self, key: str) -> Iterator[tuple[int, str]]:
        """The number and the text of each line of a section that holds something."""
        if key in self:
            span = self.spans[key]
            numbered = enumerate(self.source.text[slice(*span)].split("\n"), self.source.line_at(span.start))
            yield from ((number, text) for number, text in numbered if text.strip())

    def not_applied(self, *keys: str) -> None:
        """Counts keywords that this reading does not use among the unknown ones, in the file's order."""
        self.unknown = [key for key in self.spans if key in self.unknown or key in keys]

    def tokens(self, key: str) -> Tokens:
        if key not in self:
            raise self.source.error(
                f"there is no {key}; the file may be cut short", self.source.text.rstrip().count("\n") + 1
            )
        return Tokens(self.source, *self.spans[key])

    def rows(self, key: str, meaning: str) -> tuple[Tokens, Floats]:
        """A section whose entries each hold the numbers that `meaning` lists."""
        tokens, width = self.tokens(key), len(meaning.split())
        if len(tokens) % width == 1 and tokens.values[-1] == -1 and self.value(key).endswith("\n-1"):
            tokens.values = tokens.values[:-1]
        # Entries may be wrapped or run together. Where most have a line of their own, the odd one out is the fault.
        counts = np.array([len(line.split()) for line in self.value(key).split("\n")])
        has_own_lines = 2 * (counts == width).sum() >= np.count_nonzero(counts)
        odd = np.flatnonzero(counts % width if has_own_lines else [])
        at = int(counts[: odd[0]].sum()) if len(odd) else len(tokens) - len(tokens) % width
        if at < len(tokens) and (len(tokens) % width or counts[odd[0] : odd[0] + 2].sum() != width):
            raise tokens.error(at, f"each entry of {key} is '{meaning}', but this one is not {width} numbers")
        return tokens, tokens.values.reshape(-1, width)

    def nodes(self, tokens: Tokens, where: slice, what: str = "node") -> Ints:
        """The indices of the nodes that a slice of the numbers names."""
        numbers, last = tokens.values[where], self.first_number + self.size - 1
        known = (numbers >= self.first_number) & (numbers <= last) & (numbers == np.rint(numbers))
        if not known.all():
            at = int(np.argmin(known))
            fault = (
                f"there is no {what} {numbers[at]:g}; DIMENSION says that nodes run from {self.first_number} to {last}"
            )
            raise tokens.error(range(len(tokens))[where][at], fault)
        return numbers.astype(np.int64) - self.first_number

    def node_list(self, key: str, what: str = "node") -> list[int]:
        """A section of node numbers, which -1 may end."""
        tokens = self.tokens(key)
        count = len(tokens)
        while count and tokens.values[count - 1] == -1:
            count -= 1
        return self.nodes(tokens, slice(count), what).tolist()

    def distinct_nodes(self, key: str, tokens: Tokens, width: int) -> Ints:
        """The node of each entry in a section that may name no node twice."""
        nodes = self.nodes(tokens, slice(0, None, width))
        repeats = np.setdiff1d(np.arange(len(nodes)), np.unique(nodes, return_index=True)[1])
        for at in repeats.tolist():
            raise tokens.error(at * width, f"node {nodes[at] + self.first_number} is in {key} twice")
        return nodes

    def _split(self) -> None:
        text = self.source.text
        # With a newline in front, each match starts one place late, so it starts where its line does in `text`.
        headings = _HEADING.finditer("\n" + text)
        section, keys = "", known_keys()
        for heading in headings:
            key, start = heading[1].upper(), heading.end() - 1
            line_end = len(text) if (found := text.find("\n", start)) < 0 else found
            known = key in keys
            is_heading = known or key.endswith("_SECTION") or heading[0].endswith(":") or key == "GTSP_SET_ORDERING"
            if section and not is_heading:
                continue  # a stray word among numbers, which reading the section will report
            if section:
                self.spans[section] = Span(self.spans[section].start, heading.start())
            if key == "EOF" and _SET_SECTION.search(text, start) and not self.spans.keys() & SET_SECTIONS:
                section = ""  # the sets were appended to a whole TSP file
                continue
            if key == "EOF":
                self.has_eof = True
                return
            if key[0] not in "#%":
                self._admit(key, known, heading.start())
            section = key if key.endswith("_SECTION") else ""
            self.spans[key] = Span(start, len(text) if section else line_end)
            following = text[line_end : line_end + 200].split()
            if not section and following and following[0][0].isdecimal() and key != "COMMENT":
                offset = text.index(following[0], line_end)
                raise self.source.error("these numbers are in no section", self.source.line_at(offset))

    def _admit(self, key: str, known: bool, offset: int) -> None:
        if key in self and key != "COMMENT":
            raise self.source.error(f"{key} appears twice", self.source.line_at(offset))
        if not known:
            if fault := unsupported_rule(key, self.is_fleet):
                raise self.source.error(fault, self.source.line_at(offset))
            for meant in difflib.get_close_matches(key[:40], COMMON_KEYS, 1, 0.85):
                fault = f"{shortened(key)} is not a keyword; the nearest is {meant}"
                raise self.source.error(fault, self.source.line_at(offset))
            self.unknown.append(key)
            if len(self.unknown) > 100:
                raise self.source.error("too many lines are neither keywords nor numbers", self.source.line_at(offset))
