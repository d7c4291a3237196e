"""The stops that lie far from a street or cannot be reached, each with a way to move it or leave it out."""

from functools import partial

import streamlit as st

from pctsp.analysis.editing.edits import Edit
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.wording import counted, listed
from pctsp.streets.misplaced import Misplaced, misplaced
from pctsp.streets.places import points_of
from pctsp.streets.sources import known_extract
from pctsp.ui.common.forms import node_names
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.solve.reading.warning_row import STYLE, warning_row
from pctsp.ui.streets.place_picker import PlacePicker, coordinates_of

_ACCEPTED = "accepted far stops"  # remembered with the open work: their sentences
_OPEN = "misplaced stops are open"  # in the session's memory


def misplaced_stops(session: Session) -> None:
    """One slim row that names them, and opens to a map."""
    instance = session.workspace.instance
    accepted = session.workspace.work.remembered.get(_ACCEPTED, [])
    found = [each for each in misplaced(instance) if each.sentence not in accepted]
    found.sort(key=lambda each: each.kind == "far")
    if not found:
        session.memory.pop(_OPEN, None)
        return
    is_open = session.memory.get(_OPEN, False)
    st.html(STYLE)
    with warning_row("street", "wrong_location", _summary(instance, found)):
        toggle = partial(session.memory.__setitem__, _OPEN, not is_open)
        st.button("Close" if is_open else "Move or leave out", key="misplaced-open", on_click=toggle)
        # A stop that cannot be reached changes the answer for as long as it is there, so it stays named.
        if all(each.kind == "far" for each in found):
            sentences = [*accepted, *(each.sentence for each in found)]
            accept = session.later(session.workspace.remember, _ACCEPTED, sentences)
            st.button("Accept", key=f"accept-far-{hash(tuple(sentences))}", on_click=accept, type="tertiary")
    if is_open:
        with st.container(key="misplaced", border=True):
            _mend(session, found)


def _summary(instance: AnyInstance, found: list[Misplaced]) -> str:
    if len(found) == 1:
        return found[0].sentence
    sentences = []
    for kind, words in (("unreachable", "Cannot be reached"), ("far", "Far from a street")):
        if labels := [instance.labels[each.node] for each in found if each.kind == kind]:
            sentences.append(f"{words}: {listed(labels)}.")
    return " ".join(sentences)


def _mend(session: Session, found: list[Misplaced]) -> None:
    instance = session.workspace.instance
    assert instance.streets is not None
    names, points, by_node = node_names(instance), points_of(instance), {each.node: each for each in found}
    left, right = st.columns([2, 3], gap="medium")
    with left:
        key = f"misplaced-stop-{hash((instance.labels, *by_node))}"
        node = st.selectbox("Stop", by_node, format_func=names.__getitem__, key=key) if found[1:] else found[0].node
        stop, subject = by_node[node], (node, names[node], points[node])
        if found[1:]:
            st.caption(as_markdown(stop.sentence))
        candidates = [("Where it is now", points[node])]
        if stop.kind == "far" and stop.join is not None:
            candidates.append(("On the nearest street", stop.join))
        picker = PlacePicker(session, "misplaced-map", subject, candidates, points[node])
        picker.inputs()
        with st.container(horizontal=True, gap="xsmall"):
            point = picker.point
            move = session.later(_move, session, node, names[node], picker)
            stays = point in (None, points[node])
            st.button("Move it there", key=f"move-{hash(subject)}", on_click=move, type="primary", disabled=stays)
            _leave_out_buttons(session, stop, found)
    with right:
        places = [(instance.labels[other], point) for other, point in enumerate(points) if other != node]
        picker.map(known_extract(instance.streets.source_id), places, f"Map of the streets around {names[node]}")


def _leave_out_buttons(session: Session, stop: Misplaced, found: list[Misplaced]) -> None:
    instance = session.workspace.instance
    ends = (instance.depot, instance.fixed_end)
    cut_off = [each.node for each in found if each.kind == "unreachable" and each.node not in ends]
    choices = {} if stop.node in ends else {"Leave it out": [stop.node]}
    if len(cut_off) > 1:
        choices[f"Leave out the {counted(len(cut_off), 'stop')} that cannot be reached"] = cut_off
    for label, nodes in choices.items():
        leave_out = session.later(_leave_out, session, instance.labels, nodes)
        st.button(label, key=f"leave-out-{hash((instance.labels, *nodes))}", on_click=leave_out, wrap=True)


def _move(session: Session, node: int, name: str, picker: PlacePicker) -> None:
    instance = session.workspace.instance
    if (point := picker.point) is not None and node_names(instance)[node : node + 1] == [name]:
        session.workspace.edit(Edit.move(node, coordinates_of(instance, point)))


def _leave_out(session: Session, labels: tuple[str, ...], nodes: list[int]) -> None:
    session.workspace.check_same_nodes()
    if session.workspace.instance.labels == labels:  # or this is the second click of two
        session.workspace.edit(Edit.remove(*nodes))
