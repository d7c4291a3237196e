"""Amounts that are each followed by the same word, as in "90 pts" or "4 stars"."""

import re
from collections import Counter

from pctsp.formats.tables.notation import is_number, value_of

_NUMBER_AND_WORD = re.compile(r"(.*\d) ?([^\W\d_]{1,20}\.?|[%★⭐])")
# These change the amount, so they cannot be dropped.
_MULTIPLIERS = re.compile(
    r"[kmb]|k(?:eur|usd|gbp)|[mt]eur|mm|mn|bn|mio|mrd|mil|mill|tsd|thousand|tausend|[mb]illion(?:en)?|hundred|dozen"
    r"|lakh|crore|cent|p|ct|pence|万|千"
)


def without_unit_word(cells: list[str]) -> tuple[list[str], str]:
    """The cells without the word that most amounts have, and that word. Any other cell is left as it is."""
    matches = [None if is_number(cell) else _NUMBER_AND_WORD.fullmatch(cell[:100]) for cell in cells]
    worded = {at: match for at, match in enumerate(matches) if match and is_number(match[1])}
    if not worded:
        return cells, ""
    unit, count = Counter(_singular(match[2]) for match in worded.values()).most_common(1)[0]
    bare = sum(value_of(cell) > 0 for cell in cells)
    # One such cell among plain numbers is a mistake, as "12O" or "300 tbc" is.
    if count <= max(1, bare) or _MULTIPLIERS.fullmatch(unit):
        return cells, ""
    worded = {at: match for at, match in worded.items() if _singular(match[2]) == unit}
    word = Counter(match[2] for match in worded.values()).most_common(1)[0][0]
    return [worded[at][1] if at in worded else cell for at, cell in enumerate(cells)], word


def _singular(word: str) -> str:
    word = word.casefold().removesuffix(".")
    return word[:-1] if len(word) > 2 and word.endswith(("s", "kte")) else word
