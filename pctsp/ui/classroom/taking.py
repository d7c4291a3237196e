"""What happens when a visitor opens a shared link: they get a copy, in their own notebook."""

from pctsp.analysis.editing.history import History
from pctsp.classroom.content import Content
from pctsp.classroom.copies import copy_document, copy_instance
from pctsp.classroom.links import NoSuchLink, typed_code
from pctsp.ui.classroom.state import store
from pctsp.ui.common.session import Session
from pctsp.ui.learn.address import open_lesson
from pctsp.ui.notebook.adding import show_document
from pctsp.ui.solve.starting import WITHOUT_SOLUTION


def take_copy(session: Session, text: str) -> None:
    """Copies what a code stands for, and goes to it. Raises `InputError` for a code that gives no copy."""
    link = store().link(typed_code(text))
    if link.kind == "challenge":
        raise NoSuchLink(f"The link {link.code} is a challenge, which is opened with Join.")
    content, notebook = store().content(link.code), session.workspace.notebook
    if link.kind == "document":
        show_document(session, copy_document(notebook, content.document))
        return
    if content.instance is not None:
        _take_instance(session, link.title, content)
    if link.kind == "lesson":
        open_lesson(session, content.lesson, content.instance)
    else:
        session.next_page = "Solve"


def _take_instance(session: Session, title: str, content: Content) -> None:
    """Opens it, and keeps it as a document too, since the next instance that is opened takes its place."""
    instance, result, workspace = content.instance, content.result, session.workspace
    assert instance is not None
    workspace.open_history(History(instance), {} if result is None else {(): result})
    workspace.remember(WITHOUT_SOLUTION, result is None)
    copy_instance(workspace.notebook, title, instance, result)
