"""Copies of shared things in a visitor's notebook. Opening a link again finds the copy, unless that was changed."""

import operator
import threading
from collections.abc import Callable, Sequence
from functools import partial

from pctsp.notebook.archive import read_archive, unpack_document
from pctsp.notebook.cell import Cell
from pctsp.notebook.database import as_json
from pctsp.notebook.new_cells import found_cell, instance_cell
from pctsp.notebook.notebook import Notebook
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result

_COPYING = threading.Lock()  # held from the search for a copy until one is made, for two tabs that open one link


def copy_document(notebook: Notebook, packed: str) -> str:
    """Returns the id of the copy."""
    with _COPYING:
        for original, cells in read_archive(packed.encode()).documents:
            if (copy := _find(notebook, original.title, partial(operator.eq, cells))) is not None:
                return copy
        return unpack_document(notebook.store, packed)


def copy_instance(notebook: Notebook, title: str, instance: AnyInstance, result: Result | None) -> str:
    """Keeps an instance, and its result if there is one, as a document. Returns the document's id."""
    new = instance_cell(instance) if result is None else found_cell(instance, (), result)

    def ends_with_it(cells: Sequence[Cell]) -> bool:
        return bool(cells) and _content(cells[-1]) == _content(new.cell)

    with _COPYING:
        return _find(notebook, title, ends_with_it) or notebook.documents.create(title, [new])


def _content(cell: Cell) -> str:
    return as_json([cell.kind, cell.instances, cell.body.get("edits"), cell.body.get("answer")])


def _find(notebook: Notebook, title: str, matches: Callable[[list[Cell]], bool]) -> str | None:
    documents = notebook.documents
    return next(
        (each.id for each in documents.all() if each.title == title and matches(documents.cells(each.id))), None
    )
