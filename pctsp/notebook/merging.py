"""Joins what two tabs did to one text, so that neither loses what it typed."""

import re
from difflib import SequenceMatcher

_WORD = re.compile(r"\w+|\s|[^\w\s]")
# Matching takes quadratic time. A changed stretch of more words than this counts as replaced whole.
_MOST_WORDS_MATCHED = 3000


def merge_texts(base: str, mine: str, theirs: str) -> str:
    """`base` with both sides' changes, word by word: what either removed is gone, and what either wrote is there."""
    if theirs in (base, mine):
        return mine
    if mine == base:
        return theirs
    words = _WORD.findall(base)
    my_removed, my_written = _changes(words, _WORD.findall(mine))
    their_removed, their_written = _changes(words, _WORD.findall(theirs))
    parts = []
    for at, word in enumerate([*words, ""]):
        parts.append(_both(their_written.get(at, ""), my_written.get(at, "")))
        if at not in my_removed and at not in their_removed:
            parts.append(word)
    return "".join(parts)


def _changes(before: list[str], after: list[str]) -> tuple[set[int], dict[int, str]]:
    """The places of the words removed, and the text written in front of each place."""
    start = _common_start(before, after)
    tail = _common_start(before[start:][::-1], after[start:][::-1])
    old, new = before[start : len(before) - tail], after[start : len(after) - tail]
    if max(len(old), len(new)) > _MOST_WORDS_MATCHED:
        return set(range(start, start + len(old))), {start: "".join(new)}
    removed: set[int] = set()
    written: dict[int, str] = {}
    for tag, old_from, old_to, new_from, new_to in SequenceMatcher(None, old, new).get_opcodes():
        if tag != "equal":
            removed.update(range(start + old_from, start + old_to))
            written[start + old_from] = "".join(new[new_from:new_to])
    return removed, written


def _common_start(first: list[str], second: list[str]) -> int:
    differing = (at for at, (one, other) in enumerate(zip(first, second, strict=False)) if one != other)
    return next(differing, min(len(first), len(second)))


def _both(first: str, second: str) -> str:
    """Two texts written at one place. One that only repeats the beginning of the other is not doubled."""
    if first.startswith(second) or second.startswith(first):
        return max(first, second, key=len)
    return first + second if first[-1].isspace() or second[0].isspace() else f"{first} {second}"
