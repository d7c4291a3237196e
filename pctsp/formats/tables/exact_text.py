"""Names and other text that a cell of a CSV file cannot hold exactly, such as an empty name or one that repeats.

The cell gets the nearest text that reads back unchanged, and a line `# exact_text: [name, header, text]` below the
table holds the original. The name is null for a header, and the header is null for a name. Since the line refers to
the table's own names, it still holds when rows are sorted, and has no effect once the cell has been edited.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.tables.grid import tidy
from pctsp.formats.tables.names import distinct
from pctsp.problem.errors import InputError

# Control characters make a file pass for a binary one, and half of a surrogate pair cannot be encoded.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_START_OF_A_SETTING = re.compile(r"^[#\s]+(?=\w+\s*[:=])")
_LONGEST_NAME = 1000
LONGEST_CELL = 30_000  # Excel takes 32,767 characters
_LONGEST_PIECE = 5000  # a longer text takes several lines


def writable(text: str) -> str:
    """With a space in place of each character that a text file cannot hold."""
    return _UNWRITABLE.sub(" ", text.replace("\r\n", "\n"))


def cell_for(text: str) -> str:
    return tidy(tidy(writable(text))[:LONGEST_CELL])


def names_for(texts: Sequence[str], unnamed: str = "{}") -> list[str]:
    """Distinct names of one line each. `unnamed` makes one from the number of a text that is empty."""
    names = [_START_OF_A_SETTING.sub("", " ".join(cell_for(text)[:_LONGEST_NAME].split())) for text in texts]
    if all(re.fullmatch(r"\d+\.0", name) for name in names):  # a reader takes these for whole numbers
        names = [name.removesuffix(".0") for name in names]
    return distinct([name or unnamed.format(number) for number, name in enumerate(names, 1)])


def exact_text_lines(
    labels: Mapping[str, str], headers: Mapping[str, str], columns: Mapping[str, Sequence[str]]
) -> Iterator[str]:
    """`labels` and `headers` map what the table holds to the original, and `columns` are the instance's."""
    entries: list[tuple[str | None, str | None, str]] = []
    entries += [(name, None, label) for name, label in labels.items() if name != label]
    entries += [(None, header, original) for header, original in headers.items() if header != original]
    for header, original in headers.items():
        cells = zip(labels, columns[original], strict=True)
        entries += [(name, header, text) for name, text in cells if cell_for(text) != text]
    for row, column, text in entries:
        for first in range(0, max(1, len(text)), _LONGEST_PIECE):
            yield json.dumps([row, column, text[first : first + _LONGEST_PIECE]])


def restore_exact_text(entries: Sequence[Any], draft: Draft) -> None:
    texts: dict[tuple[str | None, str | None], str] = {}
    for entry in entries:
        match entry:
            case [str() | None as name, str() | None as header, str(piece)]:
                texts[name, header] = texts.get((name, header), "") + piece
            case _:
                raise InputError("An exact_text is a list of a name, a header and a text.")
    names = draft.labels
    draft.fields["labels"] = [texts.get((name, None), name) for name in names]
    if "columns" in draft.fields:
        draft.fields["columns"] = {
            texts.get((None, header), header): [
                text if cell_for(text := texts.get((name, header), cell)) == cell else cell
                for name, cell in zip(names, cells, strict=True)
            ]
            for header, cells in draft.fields["columns"].items()
        }
