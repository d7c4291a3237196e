"""What an export holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

from pctsp.notebook.bodies import DamagedBody
from pctsp.notebook.cell import Cell, Freshness, freshness
from pctsp.notebook.database import StoreError
from pctsp.notebook.entry import Entry
from pctsp.notebook.following import instance_labels
from pctsp.notebook.new_cells import entry_cell, text_cell

WARNINGS = {
    Freshness.OUT_OF_DATE: "Out of date: its instance was changed after this was computed.",
    Freshness.NOT_RUN: "This has not been run.",
}


class Section(NamedTuple):
    cell: Cell
    freshness: Freshness = Freshness.CURRENT
    source: Cell | None = None  # a question's instance cell, as it is now
    entry: Entry | None = None  # what the cell was made from, in an export of the history
    label: str = ""  # an instance cell's number, or the instance cell that a question follows


@dataclass(frozen=True)
class Contents:
    """A document's cells, and after them entries of the history, oldest first."""

    title: str = "pctsp report"
    cells: Sequence[Cell] = ()
    entries: Sequence[Entry] = ()

    def sections(self) -> Iterator[Section]:
        states, by_id = freshness(self.cells), {cell.id: cell for cell in self.cells}
        labels = instance_labels(self.cells)
        for cell in self.cells:
            source = by_id.get(cell.source)
            label = labels.get(cell.id, "").partition(":")[0]
            if cell.source in labels:
                label = f"Follows {labels[cell.source]}"
            yield Section(cell if source else cell.without_source(), states[cell.id], source, label=label)
        if self.cells and self.entries:
            yield Section(text_cell("## Other runs in the history").cell)
        for entry in sorted(self.entries, key=lambda entry: entry.created):
            yield Section(_cell_of(entry), entry=entry)


def _cell_of(entry: Entry) -> Cell:
    """A damaged entry gives a damaged cell, so that the rest of the export is still written."""
    try:
        cell = entry_cell(entry)
    except StoreError:
        return Cell(kind="table", body=DamagedBody("This entry"))
    return cell.updated(note=str(entry.note))


def origin(entry: Entry) -> str:
    return f"{datetime.fromtimestamp(entry.created, UTC):%Y-%m-%d %H:%M} UTC · pctsp {entry.version}"
