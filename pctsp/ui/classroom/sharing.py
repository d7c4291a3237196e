"""The Share button, for an instance, a lesson's step or a document."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import streamlit as st

from pctsp.classroom.content import Content, document_without_ways
from pctsp.classroom.links import Kind, Link, is_local
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.ui.classroom.link_card import HOW_TO_SERVE, join_address, link_card
from pctsp.ui.classroom.state import store
from pctsp.ui.common.phone import on_your_phone
from pctsp.ui.common.session import Session, current_session
from pctsp.ui.common.words import as_markdown

# Keys of the session's memory.
_MADE = "link in the dialog"
_OPEN = "kind of link whose dialog is open"


class _Offer(NamedTuple):
    kind: Kind
    title: str
    content: Callable[[bool], Content]  # with the solution, or without
    choice: str = ""  # the label of the switch for that, if there is a solution to leave out
    remark: str = ""
    plan: tuple[AnyInstance, Result] | None = None  # one with a tour, which can reach a phone without a link


def share_instance(session: Session) -> None:
    """Shares the open instance as it now is, with its edits made."""
    if not _is_open(session, "instance"):
        return
    instance = session.workspace.instance
    result = None if session.workspace.busy else session.workspace.result
    solved = result is not None and result.tour is not None
    columns = ", ".join(instance.columns)
    offer = _Offer(
        "instance",
        instance.name or "Instance",
        lambda with_solution: Content(instance, result if with_solution else None),
        "With the solution" if solved else "",
        f"The file's other columns go with it: {columns}." if columns else "",
        (instance, result) if result is not None and solved else None,
    )
    _dialog(session, offer)


def share_lesson(session: Session, title: str, address: Mapping[str, str], instance: AnyInstance | None) -> None:
    """Shares a lesson's step. `instance` is None where the lesson is on one of its examples."""
    if _is_open(session, "lesson"):
        _dialog(session, _Offer("lesson", title, lambda _: Content(instance, lesson=address)))


def share_document(session: Session, title: str, pack: Callable[[bool], str]) -> None:
    """Shares a document. `pack` writes it, with its results or without."""

    def content(with_results: bool) -> Content:
        return Content(document=pack(True) if with_results else document_without_ways(pack(False)))

    if _is_open(session, "document"):
        _dialog(session, _Offer("document", title, content, "With the results"))


def _is_open(session: Session, kind: Kind) -> bool:
    """Draws the button. The dialog stays open until it is closed, even if the page is drawn again meanwhile."""
    key = f"share-{kind}"

    def pressed() -> None:
        session.memory[_OPEN] = kind
        session.memory.pop(_MADE, None)

    if key not in st.session_state:  # the visitor has been on another page
        _close()
    st.button("Share", key=key, icon=":material/qr_code:", on_click=pressed)
    return session.memory.get(_OPEN) == kind


def _close() -> None:
    current_session().memory.pop(_OPEN, None)


@st.dialog("Share", width="large", on_dismiss=_close)
def _dialog(session: Session, offer: _Offer) -> None:
    owner = session.workspace.owner
    try:
        link: Link | None = session.memory.get(_MADE)
        if link is None:
            _ask(session, offer)
            return
        link_card(link)
        st.caption(f"{as_markdown(describe(link))}. The Class page lists your links.")
        if st.button("Withdraw", icon=":material/link_off:"):
            store().withdraw(link.code, owner)
            _close()
            st.rerun()
    except InputError as error:
        st.error(as_markdown(str(error)), icon=":material/error:")


def _ask(session: Session, offer: _Offer) -> None:
    is_unreachable = is_local(join_address())
    if is_unreachable:
        _other_ways(offer)
    st.markdown(
        f"Whoever opens the link gets a copy of **{as_markdown(offer.title)}** as it is now, in a notebook of their "
        f"own. They see nothing else of yours. {as_markdown(offer.remark)}"
    )
    with_solution = bool(offer.choice) and st.toggle(offer.choice)
    if st.button("Make the link", type="secondary" if is_unreachable else "primary"):
        content = offer.content(with_solution)
        session.memory[_MADE] = store().add(session.workspace.owner, offer.kind, offer.title, content, with_solution)
        st.rerun(scope="fragment")


def _other_ways(offer: _Offer) -> None:
    """Says that a link would not lead out of this computer, and offers what does."""
    st.warning(f"Only this computer can open a link that is made here. {HOW_TO_SERVE}", icon=":material/wifi_off:")
    if offer.plan is not None:
        st.markdown("**On your phone**")
        on_your_phone(*offer.plan, "share")
        st.markdown("**A link for this computer**")
    elif offer.kind == "instance":
        st.markdown("Once there is a tour, it can go to a phone from here: as a file, a route or calendar events.")


def describe(link: Link) -> str:
    solution = "with" if link.with_solution else "without"
    kinds = {
        "instance": f"instance, {solution} the solution",
        "document": f"document, {solution} the results",
        "lesson": "lesson",
        "challenge": "challenge",
    }
    return f"{link.title} ({kinds[link.kind]})"
