"""The widgets that choose an experiment's instances: samples, uploaded files, or a generated family."""

import re
from functools import partial

import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.formats.reading import read
from pctsp.problem.errors import InputError
from pctsp.problem.generation.generators import FAMILIES
from pctsp.problem.options import Option
from pctsp.problem.wording import counted
from pctsp.ui.common.fields import bound_option, bound_text
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown, with_problem
from pctsp.ui.compare import experiments
from pctsp.ui.compare.instance_choice import FILES, GENERATE, OPEN_INSTANCE, SAMPLES, InstanceChoice, samples_by_title
from pctsp.ui.compare.uploads import upload_input

_EACH = Option("instances_of_each_size", 1, "Each has its own seed.", 1, 50)
_MOST_FILES_SHOWN = 5  # more scroll
_FILE_LIST_HEIGHT = 220


def source_inputs(session: Session, choice: InstanceChoice) -> list[str]:
    """Returns the problem of each instance that is chosen."""
    inputs = {SAMPLES: _sample_inputs, FILES: _file_inputs, GENERATE: _family_inputs}
    key = session.bind("compared-source", choice.source, partial(setattr, choice, "source"))
    st.segmented_control("Instances", inputs, default=choice.source, required=True, key=key, width="stretch")
    inputs[choice.source](session, choice)
    try:
        return choice.problems(session.workspace.instance)
    except InputError as error:
        st.error(as_markdown(str(error)))
        return []


def _sample_inputs(session: Session, choice: InstanceChoice) -> None:
    key = session.bind("compared-samples", choice.samples, partial(setattr, choice, "samples"))
    titles = [OPEN_INSTANCE, *samples_by_title()]
    st.multiselect("Samples", titles, choice.samples, key=key, label_visibility="collapsed")
    if OPEN_INSTANCE in choice.samples:
        st.caption(f"The Solve page has {as_markdown(session.workspace.instance.name)}, with any edits.")


def _file_inputs(session: Session, choice: InstanceChoice) -> None:
    def take(file: UploadedFile) -> None:
        instance = read(file).replace(name=re.sub(r"\.\w+(\.gz)?$", "", file.name) or "instance")
        try:
            experiments.check_size(session, [each.size for each in (*choice.files.values(), instance)], 0)
        except InputError as error:
            raise InputError(f"{file.name}: {error}") from None
        choice.add_file(instance)

    help = "Any format that the Solve page opens. A table that needs correcting is opened there first."
    upload_input(session, "compared-files", "Add files", take, help, several=True)
    if choice.files:
        _file_list(session, choice)
    write = partial(setattr, choice, "files_minimum")
    bound_text(
        session, "compared-minimum", "Minimum prize", choice.files_minimum, write, placeholder="As in each file, or 50%"
    )


def _file_list(session: Session, choice: InstanceChoice) -> None:
    scrolls = len(choice.files) > _MOST_FILES_SHOWN
    with st.container(gap=None, key="listed-files", height=_FILE_LIST_HEIGHT if scrolls else "content"):
        for name, instance in choice.files.items():
            with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
                st.markdown(f":small[{as_markdown(name)} · {counted(instance.size, 'node')}]", width="stretch")
                drop = session.later(choice.files.pop, name, None)
                st.button("Remove", key=f"drop-file-{id(instance)}", type="tertiary", on_click=drop)
    if len(choice.files) > 1:
        st.button("Remove all files", type="tertiary", on_click=session.later(choice.files.clear))
    with st.expander(f"{counted(len(choice.files), 'instance')}, and what was assumed"):
        for name, instance in choice.files.items():
            st.caption(f"**{as_markdown(name)}**: {as_markdown(' '.join(instance.notices) or 'Nothing.')}")


def _family_inputs(session: Session, choice: InstanceChoice) -> None:
    titles = {family.name: with_problem(family.title, family.problem) for family in FAMILIES}
    family = choice.family
    key = session.bind("compared-family", family.name, partial(setattr, choice, "family_name"))
    at = list(titles).index(family.name)
    st.selectbox("Family", titles, at, titles.__getitem__, key=key, label_visibility="collapsed")
    with st.grid(2, min_column_width=90, vertical_alignment="bottom"):
        bound_text(
            session, "compared-sizes", "Sizes", choice.sizes, partial(setattr, choice, "sizes"), help="In nodes."
        )
        with st.popover("Options", width="stretch"):
            bound_option(session, _EACH, "compared-each", choice.each, partial(setattr, choice, "each"))
            changed = choice.family_options.setdefault(family.name, {})
            for option in family.options:
                name, value = f"compared-{family.name}-{option.name}", choice.options[option.name]
                bound_option(session, option, name, value, partial(changed.__setitem__, option.name))
            if family.min_prize:
                write = partial(choice.family_minimums.__setitem__, family.name)
                bound_text(session, f"compared-{family.name}-min", "Minimum prize", choice.family_minimum, write)
