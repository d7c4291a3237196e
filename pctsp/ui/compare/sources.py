"""The instances of an experiment: samples, uploaded files, or a generated family."""

import re
from collections.abc import Callable
from typing import NamedTuple

import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.formats.reading import read
from pctsp.formats.samples import list_samples
from pctsp.formats.typed import typed_number
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.generation.generators import FAMILIES, generate
from pctsp.problem.options import Option
from pctsp.problem.wording import counted
from pctsp.ui.common.fields import option_field, option_fields
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.compare import experiments
from pctsp.ui.compare.value_lists import typed_values

_OPEN = "The instance on the Solve page"
_FIRST_SAMPLES = ("villages", "random-matrix")
_EACH = Option("instances_of_each_size", 1, "Each has its own seed.", 1, 50)


class Source(NamedTuple):
    """Instances that are not made until they are run."""

    problems: list[str]
    size: int
    make: Callable[[], list[AnyInstance]]


def source_inputs(session: Session) -> Source:
    inputs = {"Samples": _sample_inputs, "Files": _file_inputs, "Generate": _family_inputs}
    kind = st.segmented_control(
        "Instances", inputs, default="Samples", required=True, key="compared", width="stretch", persist_state="session"
    )
    return inputs[kind](session)


def _sample_inputs(session: Session) -> Source:
    samples = {_with_problem(sample.title, sample.problem): sample for sample in list_samples()}
    chosen = st.multiselect(
        "Samples",
        [_OPEN, *samples],
        [title for title, sample in samples.items() if sample.name in _FIRST_SAMPLES],
        key="compared-samples",
        label_visibility="collapsed",
        persist_state="session",
    )

    def make() -> list[AnyInstance]:
        return [session.workspace.instance if title == _OPEN else samples[title].load() for title in chosen]

    problems = [session.workspace.instance.problem if title == _OPEN else samples[title].problem for title in chosen]
    return Source(problems, len(chosen), make)


def _file_inputs(session: Session) -> Source:
    def take(uploads: list[UploadedFile] | None) -> None:
        """The list stays as it was unless every file reads."""
        instances: list[AnyInstance] = []
        for file in uploads or []:
            instances.append(read(file).replace(name=re.sub(r"\.\w+(\.gz)?$", "", file.name)))
            experiments.check_size(session, [instance.size for instance in instances], 0)
        session.memory["experiment files"] = instances

    help = "Any format that the Solve page opens. A table that needs correcting is opened there first."
    action = session.on_upload("compared-files", take)
    st.file_uploader("Files", accept_multiple_files=True, key="compared-files", help=help, on_change=action)
    files: list[AnyInstance] = session.memory.get("experiment files", [])
    if files:
        with st.expander(f"{counted(len(files), 'instance')}, and what was assumed"):
            for instance in files:
                st.caption(f"**{as_markdown(instance.name)}**: {as_markdown(' '.join(instance.notices) or 'Nothing.')}")
    minimum = st.text_input(
        "Minimum prize", key="compared-minimum", placeholder="As in each file, or 50%", persist_state="session"
    ).strip()

    def with_minimum(instance: AnyInstance) -> AnyInstance:
        if not minimum or instance.visits_every_node:
            return instance
        if not instance.prizes.any():
            raise InputError(f"{instance.name} has no prizes, so it takes no minimum.")
        return instance.replace(min_prize=_typed_minimum(minimum))

    return Source([instance.problem for instance in files], len(files), lambda: list(map(with_minimum, files)))


def _family_inputs(session: Session) -> Source:
    family = st.selectbox(
        "Family",
        FAMILIES,
        format_func=lambda family: _with_problem(family.title, family.problem),
        key="compared-family",
        label_visibility="collapsed",
        persist_state="session",
    )
    minimum = ""
    with st.grid(2, min_column_width=90, vertical_alignment="bottom"):
        typed = st.text_input("Sizes", "20, 50, 100", key="compared-sizes", help="In nodes.", persist_state="session")
        with st.popover("Options", width="stretch"):
            each = option_field(_EACH, "compared-each")
            options = option_fields(family.options, f"compared-{family.name}")
            if family.min_prize:
                minimum = st.text_input("Minimum prize", family.min_prize, key=f"compared-{family.name}-min").strip()
    try:
        sizes = typed_values(typed, Option("A size", 1, "", 1, family.max_nodes))
    except InputError as error:
        st.error(as_markdown(str(error)))
        sizes = []

    def make() -> list[AnyInstance]:
        cases = [(size, seed) for size in sizes for seed in range(1, each + 1)]
        experiments.check_size(session, [size for size, _ in cases], 0)
        min_prize = _typed_minimum(minimum) if minimum else None
        return [generate(family.name, size, seed, min_prize=min_prize, **options) for size, seed in cases]

    return Source([family.problem], len(sizes) * each, make)


def _typed_minimum(text: str) -> float | str:
    """An amount, or a share such as "37,5%"."""
    number = typed_number(text.removesuffix("%"), "The minimum prize")
    return f"{number!r}%" if text.endswith("%") else number


def _with_problem(title: str, problem: str) -> str:
    return title if problem == "PCTSP" else f"{title} ({problem})"
