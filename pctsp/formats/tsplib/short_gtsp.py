"""The short layout of a generalised TSP that GLNS reads: `N:` nodes, `M:` sets, one line a set, and a full matrix."""

import re

_HEAD = re.compile(
    r"(\s*)N *: *(\d+)( *\n\s*)M *: *(\d{1,9})((?:\s*(?:Symmetric|Triangle) *: *\w+)*\s*\n)", re.IGNORECASE
)


def short_gtsp_as_tsplib(text: str) -> str | None:
    """The same file with TSPLIB's keywords, or None if it is not in this layout. Each line keeps its number."""
    head = _HEAD.match(text)
    if not head:
        return None
    lines, count = text[head.end() :].split("\n"), int(head[4])
    filled = [at for at, line in enumerate(lines) if line.strip()]
    sets = {at: lines[at].split() for at in filled[:count]}
    # A set's line begins with its number in some files, and with the number of its nodes in others.
    has_sizes = all(words[0] == str(len(words) - 1) for words in sets.values())
    for number, (at, words) in enumerate(sets.items(), 1):
        lines[at] = " ".join([str(number) if has_sizes else words[0], *words[1:], "-1"])
    for section, first in (("GTSP_SET_SECTION", 0), ("EDGE_WEIGHT_SECTION", count)):
        if first < len(filled):
            lines[filled[first]] = f"{section} {lines[filled[first]]}"
    blank_lines = "\n" * head[5].count("\n")
    return f"{head[1]}DIMENSION: {head[2]}{head[3]}GTSP_SETS: {count}{blank_lines}" + "\n".join(lines)
