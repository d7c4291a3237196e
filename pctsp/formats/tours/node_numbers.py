"""Where a label alone would not lead back to its node, an export also gives each stop the number of its node."""

import unicodedata
from collections.abc import Sequence

from pctsp.formats.tables.exact_text import names_for
from pctsp.formats.tables.grid import as_text, from_text

NODE_NUMBER = "node_number"  # from 1, in the instance's order
NODE_NUMBER_TITLE = "Node number"
GPX_NAMESPACE = "urn:pctsp:gpx:1"
_COMPARED_CHARACTERS = 200


def needs_node_numbers(labels: Sequence[str]) -> bool:
    """Whether some label is empty, repeats, or would be changed by a cell of a table."""
    escaped = {as_text(label) for label in labels if as_text(label) != label}
    is_changed = names_for(labels) != list(labels) or any(from_text(label) != label for label in labels)
    return is_changed or not escaped.isdisjoint(labels)


def numbered_node(labels: Sequence[str], number: str, name: str) -> int | None:
    """The node with this number, unless the name beside it has been edited or belongs to another instance."""
    digits = number.strip().removesuffix(".0")
    if not (digits.isdecimal() and len(digits) < 10 and 1 <= int(digits) <= len(labels)):
        return None
    node = int(digits) - 1
    return node if _letters(labels[node]) == _letters(name) else None


def _letters(text: str) -> str:
    """What every format keeps of a label."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFD", text))).casefold()[:_COMPARED_CHARACTERS]
