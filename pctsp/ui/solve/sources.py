"""The three ways to an instance: the user's own places, a sample and a generator. A file can also be dropped."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pctsp.formats.samples import list_samples, load_sample, sample_name
from pctsp.problem.generation.generators import FAMILIES, generate
from pctsp.problem.options import SEED, Option
from pctsp.ui.common.fields import option_field
from pctsp.ui.common.forms import action_button
from pctsp.ui.common.menu import menu
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown, with_problem
from pctsp.ui.solve.files import awaits_reading, file_inputs, open_upload

_SIZE = Option("nodes", 50, "How many nodes there are, the depot included.", minimum=1)
_GROUPS = {"PCTSP": "Which stops are worth a visit?", "TSPPP": "Which stops should come first? (TSPPP)"}
# Keys of the session's memory.
_TIMES_OPENED = "times that a sample or a generated instance was opened"
_GENERATOR = "the generator's last family and values"


def source_menus(session: Session) -> None:
    """Each menu closes once it has opened something, or has a file to show that could not be read."""
    workspace = session.workspace
    opened = workspace.work.id, id(workspace.upload), session.memory.get(_TIMES_OPENED)
    source_menu = partial(menu, closes_after=opened)
    is_new = sample_name(workspace.history.base) is not None and not workspace.earlier and workspace.upload is None
    own = partial(_own_places, session)
    source_menu("Your own places", "own", own, icon=":material/upload_file:", type="primary" if is_new else "secondary")
    source_menu("A sample", "samples", partial(_samples, session), icon=":material/explore:")
    source_menu("A generated instance", "generator", partial(_generator, session), icon=":material/casino:")


def drop_target(session: Session) -> None:
    """A hidden uploader, to which `file_drop.js` hands a file that is dropped anywhere on the page."""
    key = "dropped-file"
    st.file_uploader("A dropped file", key=key, on_change=session.on_upload(key, open_upload, session))


def _own_places(session: Session) -> None:
    with st.container(width=440):
        file_inputs(session)
        st.caption("You can also drop a file anywhere on this page.")


def _samples(session: Session) -> None:
    with st.container(key="sample-list", width=560, gap="xsmall"):
        for problem, heading in _GROUPS.items():
            st.markdown(f"**{heading}**")
            with st.grid(2, min_column_width=250, gap="xxsmall"):
                for sample in (sample for sample in list_samples() if sample.problem == problem):
                    action = session.later(_open_sample, session, sample.name)
                    st.button(as_markdown(sample.title), key=f"sample-{sample.name}", type="tertiary", on_click=action)


def _open_sample(session: Session, name: str) -> None:
    session.workspace.open(load_sample(name))
    _note_opening(session)


def _generator(session: Session) -> None:
    """It begins with the values that were last used, since a closed menu's fields are forgotten."""
    last_family, last = session.memory.get(_GENERATOR, (FAMILIES[0], {}))

    def field(option: Option, key: str, label: str = "") -> Any:
        is_kept = option.name in last and (family == last_family or option not in family.options)
        return option_field(replace(option, default=last[option.name]) if is_kept else option, key, label)

    with st.container(width=400):
        family = st.selectbox(
            "Family",
            FAMILIES,
            FAMILIES.index(last_family),
            format_func=lambda family: with_problem(family.title, family.problem),
            key="family",
        )
        st.caption(as_markdown(family.help))
        most = min(family.max_nodes, session.workspace.caps.nodes)
        with st.grid(2, min_column_width=90):
            values = {
                "nodes": field(replace(_SIZE, maximum=most), "generate-size"),
                "seed": field(SEED, "generate-seed", "Instance seed"),
            }
        if family.options:
            with st.expander("Options"), st.grid(2, min_column_width=140):
                values |= {each.name: field(each, f"family-{family.name}-{each.name}") for each in family.options}

        def open_generated() -> None:
            options = {option.name: values[option.name] for option in family.options}
            session.workspace.open(generate(family.name, values["nodes"], values["seed"], **options))
            session.memory[_GENERATOR] = family, values
            _note_opening(session)

        action_button(session, "Generate", open_generated, type="primary")


def _note_opening(session: Session) -> None:
    """Closes the menu and shows the chosen instance, even if that was open already, behind a file that failed."""
    workspace = session.workspace
    if awaits_reading(session) and (upload := workspace.upload) is not None:
        workspace.keep_uploads(*([upload.as_opened()] if upload.opened else []), without=upload)
    session.memory[_TIMES_OPENED] = session.memory.get(_TIMES_OPENED, 0) + 1
