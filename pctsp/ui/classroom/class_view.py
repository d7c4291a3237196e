"""The Class page's overview: joining with a code, opening a challenge, and the visitor's own links."""

from datetime import UTC, datetime

import streamlit as st

from pctsp.classroom.challenge import Challenge, obstacle
from pctsp.classroom.examples import EXAMPLES
from pctsp.classroom.links import Link, typed_code
from pctsp.classroom.standings import keep_results
from pctsp.lessons.by_hand import task
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.ui.classroom.link_card import link_card
from pctsp.ui.classroom.sharing import describe
from pctsp.ui.classroom.state import challenge_of, store
from pctsp.ui.classroom.taking import take_copy
from pctsp.ui.common.live import live, pause_for, solve_progress
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.workers.settings import Settings
from pctsp.workers.solving import Solving

_OWN = "My instance"
_SOLVING = "solve for a challenge"  # in the session's memory
_JOINING = "challenge to join"


def show_link(code: str | None) -> None:
    """Puts one of the visitor's links on the screen, or the overview for None. The address keeps which."""
    if code is None:
        st.query_params.pop("show", None)
    else:
        st.query_params["show"] = code


def back_button(session: Session) -> None:
    st.button("All links", icon=":material/arrow_back:", on_click=session.later(show_link, None))


def shared_link(session: Session, link: Link) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header(as_markdown(describe(link)), anchor=False)
        back_button(session)
    link_card(link)


def overview(session: Session, links: list[Link]) -> None:
    st.header("Class", anchor=False)
    left, right = st.columns([1, 1.6], gap="medium")
    with left, st.container(border=True, height="stretch"):
        _join(session)
    with right, st.container(border=True, height="stretch"):
        _new_challenge(session)
    st.subheader("Your links", anchor=False)
    if not links:
        st.markdown(
            "**Share** makes a link to an instance, a lesson's step or a document. It is on each of their pages."
        )
    for link in links:
        _link_row(session, link)


def _join(session: Session) -> None:
    def join() -> None:
        session.memory.pop(_JOINING, None)
        link = store().link(typed_code(st.session_state.get("code", "")))
        if link.kind == "challenge":
            session.memory[_JOINING] = link
        else:
            take_copy(session, link.code)

    st.subheader("Join", anchor=False)
    with st.form("join", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("The code on the screen", key="code", autocomplete="off")
        st.form_submit_button("Join", on_click=session.later(join))
    if (link := session.memory.get(_JOINING)) is not None:
        st.link_button(f"Go to the challenge {link.spaced_code}", f"./join/{link.code}", type="primary")


def _new_challenge(session: Session) -> None:
    workspace = session.workspace
    st.subheader("Challenge: beat the solver", anchor=False)
    st.markdown(
        "Students build a tour on their phones, and hand it in. You see the leaderboard, and reveal the optimum."
    )
    choice = st.selectbox(
        "Instance", [*EXAMPLES, _OWN], help="“My instance” is the one that is open on the Solve page."
    )
    instance = workspace.instance if choice == _OWN else EXAMPLES[choice]()
    reason = obstacle(instance)
    st.caption(as_markdown(reason or f"{instance.name or 'Instance'}, {instance.size} nodes. {task(instance)}"))
    solving: Solving | None = session.memory.get(_SOLVING)
    if solving is None:
        start = session.later(_solve, session, instance)
        st.button("Open the challenge", type="primary", disabled=bool(reason), on_click=start)
        return
    pause_for(solving.job)
    if solving.job.over:
        del session.memory[_SOLVING]
        session.then(_open, session, solving)
        st.rerun()
    live(lambda: solve_progress(solving), lambda: solving.job.over)


def _solve(session: Session, instance: AnyInstance) -> None:
    """The solver goes first, so that no class is set a task that has no answer."""
    workspace = session.workspace
    settings = Settings(time_limit=workspace.caps.time_limit(Settings.time_limit))
    session.memory[_SOLVING] = Solving(workspace.pool, workspace.owner, instance, settings)


def _open(session: Session, solving: Solving) -> None:
    if solving.result is None:
        raise InputError(solving.job.error or "The solve was stopped before it had a tour.")
    challenge = Challenge.open(store(), session.workspace.owner, solving.instance, solving.result)
    session.then(show_link, challenge.code)


def _link_row(session: Session, link: Link) -> None:
    with st.container(horizontal=True, vertical_alignment="center", border=True, key=f"link-{link.code}"):
        made = f"{datetime.fromtimestamp(link.created, UTC):%Y-%m-%d %H:%M} UTC"
        st.markdown(f"**{link.spaced_code}** · {as_markdown(describe(link))} · {made}")
        st.button("Show", key=f"show-{link.code}", on_click=session.later(show_link, link.code))
        with st.popover("Withdraw"):
            kept = "Its results go to your notebook." if link.kind == "challenge" else "Copies that were taken stay."
            st.markdown(f"The link will open nothing any more. {kept}")
            withdraw = session.later(_withdraw, session, link)
            st.button("Withdraw for good", key=f"withdraw-{link.code}", type="primary", on_click=withdraw)


def _withdraw(session: Session, link: Link) -> None:
    workspace = session.workspace
    if link.kind == "challenge" and (challenge := challenge_of(link.code)).state().submissions:
        keep_results(challenge, workspace.owner, workspace.notebook)
    store().withdraw(link.code, workspace.owner)
