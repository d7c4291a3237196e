"""The server's end of a document on the page. web/link.js is the other.

Streamlit may drop a message for a newer one, and may deliver one twice. So the page numbers its commands and repeats
them until a reply has acknowledged them. A reply lists all cells, but has the content only of those that the page is
about to show and does not have, so a click costs about the same in any document.

Typing may also arrive by two other ways: from a page that is closing (routes.py), and as what an earlier page left in
the browser's storage (web/unsaved.js). The `TypingLog` lets each such command be carried out once.
"""

import contextlib
import hashlib
import secrets
import weakref
from typing import Any

from pctsp.notebook.bodies import MALFORMED, DamageError, reading
from pctsp.notebook.cell import QUESTIONS, Cell, CellHeader, Freshness, freshness
from pctsp.notebook.following import instance_labels
from pctsp.notebook.store import StoreError
from pctsp.notebook.typing_log import TypingLog
from pctsp.notebook.views.cells import cell_view
from pctsp.notebook.views.markdown import markdown_html
from pctsp.notebook.views.markup import chart_data, view_html
from pctsp.problem.errors import InputError
from pctsp.ui.common.session import Session
from pctsp.ui.notebook import instance_form
from pctsp.ui.notebook.adding import CELL_TO_SHOW
from pctsp.ui.notebook.editing import Editor
from pctsp.ui.notebook.opening import open_cell
from pctsp.ui.notebook.routes import TYPING
from pctsp.workspace.document_run import DocumentRun, last_run

_EDITOR_COMMANDS = ("rename", "write", "insert", "duplicate", "delete", "move", "enter", "follow", "run", "stop")
_RESULTS_AT_FIRST = 2  # sent before the page has said which cells are in sight

Command = tuple[int, str, dict[str, Any]]  # its number, its name and its arguments
_links: "weakref.WeakValueDictionary[str, DocumentLink]" = weakref.WeakValueDictionary()  # by their tokens


def link_with_token(token: str) -> "DocumentLink | None":
    return _links.get(token)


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
        self._leftovers_taken: list[str] = []  # the earlier pages whose typing has been carried out
        self._labels: tuple[list[CellHeader], dict[str, str]] = [], {}  # the instance cells, and their labels
        path = session.workspace.notebook.store.path
        self._typing = TypingLog(path)
        # Two notebooks may hold a document of one id, and one browser may open both.
        self._storage_key = hashlib.sha256(f"{path} {document_id}".encode()).hexdigest()[:32]
        self._token = secrets.token_urlsafe(24)
        _links[self._token] = self

    def receive(self, message: dict[str, Any]) -> None:
        """Carries out the commands that are new."""
        if message["page"] != self._page:
            self._page, self._acknowledged, self._refusal, self._show = message["page"], 0, None, None
        self._near, self.naming = message["near"], message["naming"]
        for cell_id in message["lacking"]:
            self._sent.pop(cell_id, None)
        leftovers = message.get("leftovers", [])
        self._leftovers_taken = [
            each["page"] for each in leftovers if self.receive_typing(each["page"], each["commands"])
        ]
        for number, name, arguments in message["commands"]:
            if number <= self._acknowledged:
                continue
            try:
                if _is_typing(name, arguments):
                    self._carry_out_once(self._page, (number, name, arguments))
                else:
                    self._carry_out(name, arguments)
            except InputError as error:
                self._refusal = {"number": number, "words": str(error)}
                if _is_worth_repeating(error) and _is_typing(name, arguments):
                    return  # the page keeps what was typed, and sends it again
            except Exception:
                self._acknowledged = number  # or the same fault would end every later run
                raise
            self._acknowledged = number

    def receive_typing(self, page: str, commands: list[Command]) -> bool:
        """Carries out the typing of a page that has closed. Returns False if the notebook's file could not take it."""
        for number, name, arguments in commands:
            try:
                if _is_typing(name, arguments):
                    self._carry_out_once(page, (number, name, arguments))
            except InputError as error:
                if _is_worth_repeating(error):
                    return False
        return True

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
            "leftovers_taken": self._leftovers_taken,
            "storage_key": self._storage_key,
            "beacon": {"address": f".{TYPING.path}", "token": self._token},
            "cells": [[each.id, each.kind, versions[each.id], states[each.id], each.source] for each in headers],
            "instances": self._instance_labels(headers),
            "pending": sum(state != Freshness.CURRENT for state in states.values()),
            "contents": contents,
            "run": run,
            "refusal": self._refusal,
            "show": self._show,
        } | {name: taken[-1].name if taken else "" for name, taken in steps.items()}

    def _carry_out_once(self, page: str, command: Command) -> None:
        number, name, arguments = command
        with self._typing.lock:
            if number <= self._typing.last_number(page):
                return
            self._carry_out(name, arguments)
            with contextlib.suppress(StoreError):  # the typing itself is stored
                self._typing.record(page, number)

    def _carry_out(self, name: str, arguments: dict[str, Any]) -> None:
        with reading("This cell"):
            if name in ("undo", "redo"):
                self._session.memory[CELL_TO_SHOW] = getattr(self.editor, name)()
            elif name == "open":
                open_cell(self._session, self.editor.cell(arguments["cell"]))
            elif name in _EDITOR_COMMANDS:
                getattr(self.editor, name)(**arguments)

    def _instance_labels(self, headers: list[CellHeader]) -> dict[str, str]:
        """The cells are read again only when one of them has changed."""
        sources = [header for header in headers if header.kind == "instance"]
        if sources != self._labels[0]:
            cells = self._documents.cells(self._document_id, [header.id for header in sources])
            self._labels = sources, instance_labels(cells)
        return self._labels[1]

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
        return content | {"caption": cell.caption, "note": cell.note}

    def _form(self, cell: Cell) -> instance_form.Form | None:
        if cell.kind not in ("instance", *QUESTIONS):
            return None
        try:
            return self.editor.form(cell)
        except MALFORMED:  # its view says what is wrong
            return None


def _is_typing(name: str, arguments: dict[str, Any]) -> bool:
    """As `isTyping` in web/unsaved.js."""
    return name in ("write", "rename", "enter") or (name == "insert" and arguments.get("kind") == "text")


def _is_worth_repeating(error: InputError) -> bool:
    """A full disk or a locked file may pass. Damage does not."""
    return isinstance(error, StoreError) and not isinstance(error, DamageError)


def _progress(run: DocumentRun | None) -> dict[str, Any]:
    if run is None:
        return {"waiting": [], "errors": {}}
    waiting, study, done = list(run.waiting), run.study, run.done
    words, part = f"Running cell {done + 1} of {done + len(waiting)}", 0.0
    if study is not None:
        if len(study.jobs) > 1:
            words += f": {study.done:,} of {len(study.jobs):,} solved"
        words, part = study.wait_reason or words, study.done / len(study.jobs)
    share = (done + part) / max(1, done + len(waiting))
    return {
        "waiting": waiting,
        "errors": dict(run.errors),
        "words": "Stopping" if run.stopped else words,
        "share": share,
    }
