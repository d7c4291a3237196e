"""The sidebar of the Compare page: instances, methods with their options, seeds and a time limit."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.experiments.plan import CONTENDERS, SEEDS, Entrant, Plan, duration_in_words, longest_seconds
from pctsp.formats.reading import read
from pctsp.formats.samples import list_samples
from pctsp.methods import TIME_LIMIT, Method
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.generation.generators import FAMILIES, generate
from pctsp.problem.instance import Instance
from pctsp.problem.options import Option
from pctsp.problem.wording import counted, listed
from pctsp.ui.common.forms import action_button, option_input, option_inputs
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.compare import experiments

_OPEN = "The instance on the Solve page"
_MOST_METHODS = 12
_FIRST_CHOICE = {"PCTSP": ("bc", "cs"), "TSPPP": ("bc", "tabu")}


class Source(NamedTuple):
    """Instances that are not made until they are run."""

    problems: list[str]
    size: int
    make: Callable[[], list[AnyInstance]]


@dataclass
class Form:
    """What the visitor has chosen. It outlives the widgets, which go when the page changes."""

    seeds: int = 3
    time_limit: float = 2.0
    entrants: dict[str, list[Entrant]] = field(default_factory=dict)  # by problem
    files: list[AnyInstance] = field(default_factory=list)


def experiment_form(session: Session, busy: bool) -> None:
    form: Form = session.memory.setdefault("experiment form", Form(time_limit=min(2.0, session.workspace.caps.seconds)))
    inputs = {"Samples": _sample_inputs, "Files": _file_inputs, "Generate": _family_inputs}
    kind = st.segmented_control(
        "Instances", inputs, default="Samples", required=True, key="compared", width="stretch", persist_state="session"
    )
    source = inputs[kind](session, form)
    entrants = _method_inputs(session, form, source.problems or ["PCTSP"])
    with st.grid(2, min_column_width=90):
        limit = replace(TIME_LIMIT, minimum=0.01, maximum=session.workspace.caps.seconds, help="For each run.")
        for option, label in ((SEEDS, "Seeds"), (limit, "Time limit (s)")):
            value = getattr(form, option.name)
            option_input(
                option, session.bind(f"runs-{option.name}", value, partial(setattr, form, option.name)), value, label
            )
    runs = source.size * len(entrants) * form.seeds
    st.caption(expected(runs, form.time_limit) if runs else "Choose at least one instance and one method.")

    def run() -> None:
        plan = Plan.of(source.make(), entrants, form.seeds, form.time_limit)
        methods = ", ".join(dict.fromkeys(entrant.method for entrant in plan.entrants))
        where = next(iter(plan.instances)) if len(plan.instances) == 1 else counted(len(plan.instances), "instance")
        experiments.begin(session, f"{methods} on {where}", plan)

    action_button(
        session, "Run experiment", run, type="primary", icon=":material/play_arrow:", disabled=busy or not runs
    )


def expected(runs: int, time_limit: float) -> str:
    longest = duration_in_words(longest_seconds(runs, time_limit, experiments.runs_at_once()))
    return f"{counted(runs, 'run')}: at most {longest}, often much less."


def _sample_inputs(session: Session, form: Form) -> Source:
    samples = {sample.title + " (TSPPP)" * (sample.problem == "TSPPP"): sample for sample in list_samples()}
    first = [title for title, sample in samples.items() if sample.name in ("villages", "random-matrix")]
    chosen = st.multiselect(
        "Samples",
        [_OPEN, *samples],
        first,
        key="compared-samples",
        label_visibility="collapsed",
        persist_state="session",
    )
    problems = [session.workspace.instance.problem if title == _OPEN else samples[title].problem for title in chosen]
    return Source(
        problems, len(chosen), lambda: [session.workspace.instance if t == _OPEN else samples[t].load() for t in chosen]
    )


def _file_inputs(session: Session, form: Form) -> Source:
    def take(files: list[UploadedFile] | None) -> None:
        """The list stays as it was unless every file reads."""
        instances: list[AnyInstance] = []
        for file in files or []:
            instances.append(read(file).replace(name=re.sub(r"\.\w+(\.gz)?$", "", file.name)))
            experiments.check_size(session, [instance.size for instance in instances], 0)
        form.files = instances

    help = "Any format that the Solve page opens. A table that needs correcting is opened there first."
    action = session.on_upload("compared-files", take)
    st.file_uploader("Files", accept_multiple_files=True, key="compared-files", help=help, on_change=action)
    if form.files:
        with st.expander(f"{counted(len(form.files), 'instance')}, and what was assumed"):
            for instance in form.files:
                st.caption(f"**{as_markdown(instance.name)}**: {as_markdown(' '.join(instance.notices) or 'Nothing.')}")
    minimum = st.text_input(
        "Minimum prize", key="compared-minimum", placeholder="As in each file, or 50%", persist_state="session"
    ).strip()

    def make() -> list[AnyInstance]:
        for instance in form.files:
            if minimum and isinstance(instance, Instance) and not instance.total_prize:
                raise InputError(f"{listed([instance.name])} has no prizes, so it takes no minimum.")
        return [i.replace(min_prize=minimum) if minimum and isinstance(i, Instance) else i for i in form.files]

    return Source([instance.problem for instance in form.files], len(form.files), make)


def _family_inputs(session: Session, form: Form) -> Source:
    family = st.selectbox(
        "Family",
        FAMILIES,
        format_func=lambda family: family.title + " (TSPPP)" * (family.problem == "TSPPP"),
        key="compared-family",
        label_visibility="collapsed",
        persist_state="session",
    )
    with st.grid(2, min_column_width=90, vertical_alignment="bottom"):
        typed = st.text_input("Sizes", "20, 50, 100", key="compared-sizes", help="In nodes.", persist_state="session")
        with st.popover("Options", width="stretch"):
            each = option_input(Option("instances_of_each_size", 1, "Each has its own seed.", 1, 50), "compared-each")
            options = option_inputs(family.options, f"compared-{family.name}")
            if family.min_prize:
                options["min_prize"] = st.text_input(
                    "Minimum prize", family.min_prize, key=f"compared-{family.name}-min"
                )
    words = list(dict.fromkeys(re.findall(r"[^\s,;]+", typed)))

    def make() -> list[AnyInstance]:
        sizes = [Option("A size", 1, "", 1, family.max_nodes).checked(word) for word in words]
        experiments.check_size(session, sizes * each, 0)
        return [generate(family.name, size, seed, **options) for size in sizes for seed in range(1, each + 1)]

    return Source([family.problem], len(words) * each, make)


def _method_inputs(session: Session, form: Form, problems: list[str]) -> list[Entrant]:
    """Offers the methods that serve every chosen instance."""
    problem = problems[0]
    serving = [{method.name for method in CONTENDERS if method.problem == each} for each in problems]
    methods = {m.name: m for m in CONTENDERS if m.problem == problem and all(m.name in names for names in serving)}
    key = "+".join(sorted(set(problems)))
    entrants = form.entrants.setdefault(key, [Entrant(name) for name in _FIRST_CHOICE[problem] if name in methods])
    with st.container(gap="xsmall"):
        st.markdown(":small[Methods]")
        for at, entrant in enumerate(entrants):
            with st.container(horizontal=True, wrap=False, gap="xsmall", key=f"entrant-{at}"):
                with st.popover(as_markdown(entrant.label), width="stretch", key=f"entrant-options-{at}"):
                    _option_inputs(session, entrants, at, methods[entrant.method])
                remove = session.later(_remove, entrants, entrant)
                st.button("", key=f"remove-{at}", icon=":material/close:", help="Remove", on_click=remove)
        st.selectbox(
            "Add a method",
            methods,
            None,
            format_func=lambda name: f"{methods[name].title} ({name})",
            key=session.bind(f"add-{key}", None, lambda name: entrants.append(Entrant(name))),
            placeholder="Add a method, or one again",
            label_visibility="collapsed",
            disabled=len(entrants) >= _MOST_METHODS,
        )
    return list(entrants)


def _remove(entrants: list[Entrant], gone: Entrant) -> None:
    entrants[:] = [entrant for entrant in entrants if entrant is not gone]


def _option_inputs(session: Session, entrants: list[Entrant], at: int, method: Method) -> None:
    usual = Entrant(method.name).arguments(method.problem)
    st.caption(f"**{as_markdown(method.title)}.** {as_markdown(method.when)}", width=380)

    def write(name: str, value: Any) -> None:
        if at < len(entrants) and entrants[at].method == method.name:
            options = entrants[at].options | {name: value}
            entrants[at] = Entrant(
                method.name, {key: options[key] for key in sorted(options) if options[key] != usual[key]}
            )

    with st.grid(2, min_column_width=140, width=380):
        for option in method.options:
            value = entrants[at].options.get(option.name, usual[option.name])
            name = f"entrant-{method.problem}-{at}-{method.name}-{option.name}"
            option_input(option, session.bind(name, value, partial(write, option.name)), value)
