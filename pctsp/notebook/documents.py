"""A notebook's documents. Each change touches only its own cell, so two tabs do not overwrite each other."""

import contextlib
import json
import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pctsp.notebook.bodies import (
    MALFORMED,
    DamagedBody,
    as_date,
    as_text,
    decode_body,
    decode_keys,
    encode_body,
    intact,
    rescued_text,
)
from pctsp.notebook.cell import KINDS, QUESTIONS, Cell, CellHeader, NewCell, new_id
from pctsp.notebook.database import as_json, transaction
from pctsp.notebook.kinds.body import InstanceBody
from pctsp.notebook.merging import merge_texts
from pctsp.notebook.new_cells import instance_cell
from pctsp.notebook.schema import Date
from pctsp.notebook.store import Store, put_instances
from pctsp.problem.errors import InputError

_CELL_COLUMNS = "id, kind, source, state, caption, instances, body"
START = ""  # in place of a cell's id: before the first cell


@dataclass(frozen=True, kw_only=True)
class Document:
    title: str
    id: str = field(default_factory=new_id)
    created: Date = field(default_factory=time.time)
    modified: Date = field(default_factory=time.time)

    @property
    def heading(self) -> str:
        return self.title.strip() or "Untitled"


class Documents:
    """Documents and cells are known by their ids. What is deleted can be restored for 30 days."""

    def __init__(self, store: Store) -> None:
        self.store = store

    def all(self) -> list[Document]:
        """The last one changed is first."""
        with transaction(self.store.path) as db:
            query = "SELECT id, title, created, modified FROM documents WHERE deleted IS NULL ORDER BY modified DESC"
            return [
                Document(id=as_text(key), title=as_text(title), created=as_date(created), modified=as_date(modified))
                for key, title, created, modified in db.execute(query)
            ]

    def get(self, document_id: str) -> Document | None:
        return next((document for document in self.all() if document.id == document_id), None)

    def create(self, title: str, cells: Iterable[NewCell] = (), document_id: str | None = None) -> str:
        """Returns the new document's id. If a document has the id given, nothing is made.

        A deleted document with that id gets another, under which it can still be restored.
        """
        document = Document(title=title, id=document_id or new_id())
        with transaction(self.store.path, write=True) as db:
            if (row := db.execute("SELECT deleted FROM documents WHERE id = ?", [document.id]).fetchone()) is not None:
                if row[0] is None:
                    return document.id
                ids = [new_id(), document.id]
                db.execute("UPDATE documents SET id = ? WHERE id = ?", ids)
                db.execute("UPDATE cells SET document = ? WHERE document = ?", ids)
            put_document(db, document, [])
            for new in cells:
                _insert(db, document.id, new, None)
        return document.id

    def rename(self, document_id: str, old: str, new: str) -> None:
        """Changes the title from `old` to `new`, and keeps what another tab changed meanwhile."""
        with self._changing(document_id) as db:
            (stored,) = db.execute("SELECT title FROM documents WHERE id = ?", [document_id]).fetchone()
            title = merge_texts(old, new, as_text(stored))
            db.execute("UPDATE documents SET title = ? WHERE id = ?", [title, document_id])

    def delete(self, document_id: str) -> None:
        with self._changing(document_id) as db:
            db.execute("UPDATE documents SET deleted = ? WHERE id = ?", [time.time(), document_id])

    def restore(self, document_id: str) -> None:
        with self._changing(document_id) as db:
            db.execute("UPDATE documents SET deleted = NULL WHERE id = ?", [document_id])

    def headers(self, document_id: str) -> list[CellHeader]:
        """Of the cells, from the top."""
        with transaction(self.store.path) as db:
            query = "SELECT id, kind, source, state, revision FROM cells WHERE document = ? AND deleted IS NULL"
            return [
                CellHeader(as_text(key), _kind(kind), as_text(source), as_text(state), revision)
                for key, kind, source, state, revision in db.execute(f"{query} ORDER BY position", [document_id])
            ]

    def cells(self, document_id: str, ids: Sequence[str] | None = None) -> list[Cell]:
        """From the top: all, or those with these ids."""
        with transaction(self.store.path) as db:
            if ids is None:
                return select_cells(db, document_id, "deleted IS NULL")
            return select_cells(
                db, document_id, "deleted IS NULL AND id IN (SELECT value FROM json_each(?))", as_json(ids)
            )

    def cell(self, document_id: str, cell_id: str) -> Cell:
        for cell in self.cells(document_id, [cell_id]):
            return cell
        raise InputError("That cell has been deleted.")

    def holding(self, cell_id: str) -> list[str]:
        """The ids of the documents that have a cell with this id, deleted or not."""
        with transaction(self.store.path) as db:
            query = "SELECT document FROM cells WHERE document IN (SELECT id FROM documents) AND id = ?"
            return [document_id for (document_id,) in db.execute(query, [cell_id])]

    def insert(self, document_id: str, new: NewCell, after: str | None = None) -> list[str]:
        """Adds a cell after another, at the `START`, or by default at the end, and returns the ids of what was added.

        A question with no source is tied to the instance cell that it follows from, which is added if there is none.
        """
        with self._changing(document_id) as db:
            return _insert(db, document_id, new, after)

    def add_once(self, document_id: str, new: NewCell) -> tuple[str, bool]:
        """Adds a cell at the end, unless the document holds the same already. Returns its id, and whether it is new."""
        with self._changing(document_id) as db:
            condition = "deleted IS NULL AND kind = ? AND instances = ?"
            content = _content(new.cell)
            for cell in select_cells(db, document_id, condition, new.cell.kind, as_json(new.cell.instances)):
                if new.cell.caption in ("", cell.caption) and _content(cell) == content:
                    return cell.id, False
            return _insert(db, document_id, new, None)[-1], True

    def change(self, document_id: str, cell_id: str, revise: Callable[[Cell], Cell]) -> None:
        """Replaces a cell, deleted or not, with `revise(cell)`. Nothing else can write between the two."""
        with self._changing(document_id) as db:
            for cell in select_cells(db, document_id, "id = ?", cell_id):
                intact(cell.body)
                if (revised := revise(cell)) != cell:
                    texts = [revised.source, revised.state, revised.caption]
                    db.execute(
                        "UPDATE cells SET revision = revision + 1, source = ?, state = ?, caption = ?, instances = ?,"
                        " body = ? WHERE document = ? AND id = ?",
                        [*texts, as_json(revised.instances), encode_body(revised.body), document_id, cell_id],
                    )

    def move(self, document_id: str, cell_id: str, after: str) -> None:
        with self._changing(document_id) as db:
            position = _make_room(db, document_id, after)
            db.execute("UPDATE cells SET position = ? WHERE document = ? AND id = ?", [position, document_id, cell_id])

    def set_deleted(self, document_id: str, cell_ids: Iterable[str], deleted: bool) -> None:
        """A restored cell returns to its place."""
        with self._changing(document_id) as db:
            rows = [(time.time() if deleted else None, document_id, cell_id) for cell_id in cell_ids]
            db.executemany("UPDATE cells SET deleted = ? WHERE document = ? AND id = ?", rows)

    @contextlib.contextmanager
    def _changing(self, document_id: str) -> Iterator[sqlite3.Connection]:
        with transaction(self.store.path, write=True) as db:
            if not db.execute("UPDATE documents SET modified = ? WHERE id = ?", [time.time(), document_id]).rowcount:
                raise InputError("The notebook no longer holds this document.")
            yield db


def put_document(db: sqlite3.Connection, document: Document, cells: Iterable[Cell]) -> None:
    """Stores a document with its cells as they are. One whose id is taken gains only the cells that it lacks."""
    fields = [document.id, document.title, document.created, document.modified]
    db.execute("INSERT OR IGNORE INTO documents VALUES (?, ?, ?, ?, NULL)", fields)
    for position, cell in enumerate(cells):
        _put_cell(db, document.id, cell, position)


def select_cells(db: sqlite3.Connection, document_id: str, condition: str, *values: Any) -> list[Cell]:
    """A damaged row gives a cell with a `DamagedBody`, or a text with what could be read of it."""
    query = f"SELECT {_CELL_COLUMNS} FROM cells WHERE document = ? AND {condition} ORDER BY position"
    cells = []
    for cell_id, kind, source, state, caption, instances, stored in db.execute(query, [document_id, *values]):
        keys, body = decode_keys(instances), decode_body(stored, "This cell")
        if kind == "text" and not isinstance(body.get("text"), str):
            body = {"text": rescued_text(stored)}
        elif kind != "text" and (keys is None or kind not in KINDS):
            body = DamagedBody("This cell")
        texts = {"id": as_text(cell_id), "source": as_text(source), "state": as_text(state)}
        cells.append(Cell(kind=_kind(kind), caption=as_text(caption), instances=keys or (), body=body, **texts))
    return cells


def _kind(stored: Any) -> str:
    """A cell whose kind is damaged passes for a table, which nothing runs or opens."""
    return stored if stored in KINDS else "table"


def _content(cell: Cell) -> Any:
    """What a cell shows, as it would be read back, however its edits are divided with its instance cell."""
    body = json.loads(as_json(cell.body))
    parts = [body.pop(key, []) for key in ("source_edits", "edits")]
    return [edit for part in parts if isinstance(part, list) for edit in part], body


def _put_cell(db: sqlite3.Connection, document_id: str, cell: Cell, position: int) -> None:
    body = encode_body(intact(cell.body))
    fields = [cell.id, cell.kind, cell.source, cell.state, cell.caption, as_json(cell.instances), body]
    db.execute(
        f"INSERT OR IGNORE INTO cells (document, position, revision, {_CELL_COLUMNS})"
        " VALUES (?, ?, 0, ?, ?, ?, ?, ?, ?, ?)",
        [document_id, position, *fields],
    )


def _insert(db: sqlite3.Connection, document_id: str, new: NewCell, after: str | None) -> list[str]:
    put_instances(db, new.instances)
    cells = [new.cell]
    if new.cell.kind in QUESTIONS and not new.cell.source and new.instances:
        source = _find_source(db, document_id, new.cell)
        if source is None:
            source = instance_cell(new.instances[0], new.cell.edits()).cell
            cells.insert(0, source)
        cells[-1] = _tied_to(source, new.cell)
    for cell in cells:
        _put_cell(db, document_id, cell, _make_room(db, document_id, after))
        after = cell.id
    return [cell.id for cell in cells]


def _find_source(db: sqlite3.Connection, document_id: str, question: Cell) -> Cell | None:
    """The instance cell from which the fewest further edits lead to the question's instance; of equals, the last."""
    condition = "deleted IS NULL AND kind = 'instance' AND instances = ?"
    name, edits = question.question.name, question.edits()
    candidates = []
    for cell in select_cells(db, document_id, condition, as_json(question.instances)):
        with contextlib.suppress(*MALFORMED):  # no question can follow a damaged cell
            if cell.content_as(InstanceBody).name == name and cell.edits() == edits[: len(cell.edits())]:
                candidates.append(cell)
    return max(reversed(candidates), key=lambda cell: len(cell.edits()), default=None)


def _tied_to(source: Cell, cell: Cell) -> Cell:
    edits, shared = cell.question.source_edits + cell.question.edits, len(source.edits())
    state = source.state if cell.question.answer else ""
    return replace(cell.updated(source_edits=edits[:shared], edits=edits[shared:]), source=source.id, state=state)


def _make_room(db: sqlite3.Connection, document_id: str, after: str | None) -> int:
    """A free position after a cell, at the `START`, or at the end where the cell is None or unknown."""
    row = db.execute("SELECT position + 1 FROM cells WHERE document = ? AND id = ?", [document_id, after]).fetchone()
    if row is None and after != START:
        query = "SELECT coalesce(max(position) + 1, 0) FROM cells WHERE document = ?"
        return db.execute(query, [document_id]).fetchone()[0]
    position = 0 if row is None else row[0]
    db.execute("UPDATE cells SET position = position + 1 WHERE document = ? AND position >= ?", [document_id, position])
    return position
