"""The server's end of a document on the page. web/link.js is the other.

Streamlit may drop a message for a newer one, and may deliver one twice. So the page numbers its commands and repeats
them until a reply has acknowledged them. A reply lists all cells, but has the content only of those that the page is
about to show and does not have, so a click costs about the same in any document.
"""

from typing import Any

from pctsp.analysis.editing.edits import edited
from pctsp.notebook.bodies import MALFORMED
from pctsp.notebook.cell import QUESTIONS, Cell, CellHeader, Freshness, freshness
from pctsp.notebook.store import StoreError
from pctsp.notebook.views.cells import cell_view
from pctsp.notebook.views.markdown import markdown_html
from pctsp.notebook.views.markup import chart_data, view_html
from pctsp.problem.errors import InputError
from pctsp.ui.common.live import waiting_words
from pctsp.ui.common.session import Session
from pctsp.ui.notebook import cell_forms
from pctsp.ui.notebook.adding import CELL_TO_SHOW
from pctsp.ui.notebook.editing import Editor
from pctsp.ui.notebook.opening import open_cell
from pctsp.ui.notebook.running import DocumentRun, last_run

_EDITOR_COMMANDS = ("rename", "write", "insert", "duplicate", "delete", "move", "enter", "run", "stop")
_RESULTS_AT_FIRST = 2  # sent before the page has said which cells are in sight


class DocumentLink:
    def __init__(self, session: Session, document_id: str) -> None:
        self.editor = Editor(session.workspace, document_id)
        self.naming = False  # the title is being typed, so the rest of the page should keep still
        self._session, self._document_id = session, document_id
        self._documents = session.workspace.notebook.documents
        self._page = ""  # changes whenever the browser draws the document anew
        self._acknowledged = 0
        self._replies = 0
        self._near: list[str] | None = None
        self._sent: dict[str, str] = {}  # the version of each cell that the page has
        self._refusal: dict[str, Any] | None = None
        self._show: dict[str, Any] | None = None

    def receive(self, message: dict[str, Any]) -> None:
        """Carries out the commands that are new."""
        if message["page"] != self._page:
            self._page, self._acknowledged, self._refusal, self._show = message["page"], 0, None, None
        self._near, self.naming = message["near"], message["naming"]
        for cell_id in message["lacking"]:
            self._sent.pop(cell_id, None)
        for number, name, arguments in message["commands"]:
            if number <= self._acknowledged:
                continue
            try:
                self._carry_out(name, arguments)
            except InputError as error:
                self._refusal = {"number": number, "words": str(error)}
                if isinstance(error, StoreError) and (name in ("write", "rename") or arguments.get("kind") == "text"):
                    return  # the page keeps what was typed, and sends it again
            except Exception:
                self._acknowledged = number  # or the same fault would end every later run
                raise
            self._acknowledged = number

    def reply(self) -> dict[str, Any]:
        # The run is read first: once it is seen to be over, the cells that are read after it hold its answers.
        run = _progress(last_run(self.editor.workspace, self._document_id))
        headers = self._documents.headers(self._document_id)
        states, present = freshness(headers), {header.id for header in headers}
        versions = {header.id: f"{header.revision} {header.source in present}" for header in headers}
        self._replies += 1
        if (added := self._session.memory.pop(CELL_TO_SHOW, None)) in present:
            self._show = {"cell": added, "reply": self._replies}
        due = [cell_id for cell_id in self._wanted(headers) if self._sent.get(cell_id) != versions[cell_id]]
        contents = {cell.id: self._content(cell, present) for cell in self._documents.cells(self._document_id, due)}
        self._sent.update({cell_id: versions[cell_id] for cell_id in contents})
        steps = {"undo": self.editor.done, "redo": self.editor.undone}
        return {
            "document": self._document_id,
            "page": self._page,
            "reply": self._replies,
            "acknowledged": self._acknowledged,
            "cells": [[header.id, header.kind, versions[header.id], states[header.id]] for header in headers],
            "pending": sum(state != Freshness.CURRENT for state in states.values()),
            "contents": contents,
            "run": run,
            "refusal": self._refusal,
            "show": self._show,
        } | {name: taken[-1].name if taken else "" for name, taken in steps.items()}

    def _carry_out(self, name: str, arguments: dict[str, Any]) -> None:
        if name in ("undo", "redo"):
            self._session.memory[CELL_TO_SHOW] = getattr(self.editor, name)()
        elif name == "open":
            open_cell(self._session, self.editor.cell(arguments["cell"]))
        elif name in _EDITOR_COMMANDS:
            getattr(self.editor, name)(**arguments)

    def _wanted(self, headers: list[CellHeader]) -> list[str]:
        """All text, so that the browser can search it, and the results that are near the window."""
        results = [header.id for header in headers if header.kind != "text"]
        near = set(results[:_RESULTS_AT_FIRST] if self._near is None else self._near)
        return [header.id for header in headers if header.kind == "text" or header.id in near]

    def _content(self, cell: Cell, present: set[str]) -> dict[str, Any]:
        if cell.kind == "text":
            return {"text": cell.body["text"], "html": markdown_html(cell.body["text"])}
        view = cell_view(cell if cell.source in present else cell.without_source(), self.editor.read)
        content = {"html": view_html(view), "charts": list(map(chart_data, view.charts)), "form": self._form(cell)}
        return content | {"caption": cell.caption, "note": cell.body.get("note", "")}

    def _form(self, cell: Cell) -> cell_forms.Form | None:
        if cell.kind not in ("instance", *QUESTIONS):
            return None
        try:
            instance = edited(self.editor.base(cell), cell.edits())
        except MALFORMED:  # its view says what is wrong
            return None
        return (
            cell_forms.instance_form(instance) if cell.kind == "instance" else cell_forms.question_form(instance, cell)
        )


def _progress(run: DocumentRun | None) -> dict[str, Any]:
    if run is None:
        return {"waiting": [], "errors": {}}
    waiting, jobs, done = list(run.waiting), list(run.jobs), run.done
    unfinished = [job for job in jobs if not job.over]
    words = f"Running cell {done + 1} of {done + len(waiting)}"
    if len(jobs) > 1:
        words += f": {len(jobs) - len(unfinished):,} of {len(jobs):,} solved"
    if unfinished:
        words = waiting_words(unfinished[0]) or words
    share = (done + (1 - len(unfinished) / len(jobs) if jobs else 0)) / max(1, done + len(waiting))
    return {
        "waiting": waiting,
        "errors": dict(run.errors),
        "words": "Stopping" if run.stopped else words,
        "share": share,
    }
