"""Numbers and lists of names as they appear in sentences."""

import math
from collections.abc import Sequence


def amount(value: float | None, *, signed: bool = False) -> str:
    """A number with no more digits than a reader needs: all of a whole one, two decimals or four figures otherwise."""
    if value is None or not math.isfinite(value):
        return "–"
    size = round(abs(value), 9)
    decimals = 2 if size >= 10 or size == 0 else min(9, 3 - math.floor(math.log10(size)))
    digits = f"{size:,.{decimals}f}".rstrip("0").rstrip(".")
    if size == 0:
        return digits
    if value < 0:
        return f"−{digits}"
    return f"+{digits}" if signed else digits


def duration(seconds: float) -> str:
    return f"{seconds:,.{3 if seconds < 0.1 else 2 if seconds < 10 else 1}f} s"


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def node_phrase(label: str) -> str:
    """A node's label as a sentence needs it: a bare number would be taken for an amount."""
    return f"node {label}" if label.isdigit() else label


def joined(phrases: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}" if len(phrases) > 1 else "".join(phrases)


def listed(labels: Sequence[str], most: int = 3) -> str:
    """The nodes by name where they are few, and by their number otherwise."""
    if not 0 < len(labels) <= most:
        return counted(len(labels), "node")
    if len(labels) == 1:
        return node_phrase(labels[0])
    names = joined(labels)
    return f"nodes {names}" if all(map(str.isdigit, labels)) else names


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."
