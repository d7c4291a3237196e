"""The list of what was deleted from a notebook: documents, cells and entries of the history."""

from typing import Literal, NamedTuple

from pctsp.notebook.bodies import as_date, as_text
from pctsp.notebook.cell import Cell
from pctsp.notebook.database import transaction
from pctsp.notebook.documents import Document, Documents, select_cells
from pctsp.notebook.store import Store
from pctsp.problem.wording import counted

_MOST_LETTERS = 80  # of a text cell, as its name


class Deleted(NamedTuple):
    table: Literal["documents", "cells", "entries"]
    id: str
    time: float  # when it was deleted
    document: str = ""  # of a cell: the id of its document


class Description(NamedTuple):
    name: str
    about: str


def list_deleted(store: Store) -> list[Deleted]:
    """The last one deleted is first. A deleted document's cells and empty texts are not listed."""
    query = (
        "SELECT 'documents', id, deleted, '' FROM documents WHERE deleted IS NOT NULL"
        " UNION ALL SELECT 'entries', id, deleted, '' FROM entries WHERE deleted IS NOT NULL"
        " UNION ALL SELECT 'cells', id, deleted, document FROM cells WHERE deleted IS NOT NULL"
        " AND document IN (SELECT id FROM documents WHERE deleted IS NULL)"
        """ AND NOT (kind = 'text' AND body LIKE '%"text":""}') ORDER BY 3 DESC"""
    )
    with transaction(store.path) as db:
        rows = db.execute(query).fetchall()
    return [Deleted(table, as_text(key), as_date(time), as_text(document)) for table, key, time, document in rows]


def describe(store: Store, deleted: Deleted) -> Description:
    if deleted.table == "entries":
        named = (Description(entry.heading, f"{entry.kind} entry") for entry in store.brief_entries(deleted.id))
        return next(named, Description("Entry", "entry"))
    with transaction(store.path) as db:
        row = db.execute("SELECT title FROM documents WHERE id = ?", [deleted.document or deleted.id]).fetchone()
        title = Document(title=as_text(row and row[0])).heading
        if deleted.table == "documents":
            query = "SELECT count(*) FROM cells WHERE document = ? AND deleted IS NULL"
            (count,) = db.execute(query, [deleted.id]).fetchone()
            return Description(title, f"document with {counted(count, 'cell')}")
        for cell in select_cells(db, deleted.document, "id = ?", deleted.id):
            return Description(_cell_name(cell), f"{cell.kind} cell of {title}")
    return Description("Cell", f"cell of {title}")


def restore(store: Store, deleted: Deleted) -> None:
    if deleted.table == "entries":
        store.set_deleted([deleted.id], False)
    elif deleted.table == "documents":
        Documents(store).restore(deleted.id)
    else:
        Documents(store).restore(deleted.document)  # another tab may have deleted it since the list was drawn
        Documents(store).set_deleted(deleted.document, [deleted.id], False)


def _cell_name(cell: Cell) -> str:
    names = (cell.caption, *(cell.body.get(key) for key in ("title", "text", "name")))
    name = next((each for each in names if isinstance(each, str) and each.strip()), cell.kind.capitalize())
    return " ".join(name.lstrip("# \n").split())[:_MOST_LETTERS] or "Text"
