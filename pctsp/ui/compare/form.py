"""The sidebar of the Compare page: methods with their options, a sweep, best known values, seeds and a time limit."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.experiments.best_known import Reference, read_references, with_best_known
from pctsp.experiments.configuration import Configuration, available_methods, spelled, swept
from pctsp.experiments.plan import SEEDS, Plan
from pctsp.methods import TIME_LIMIT, Method
from pctsp.problem.errors import InputError
from pctsp.problem.options import Option
from pctsp.problem.wording import counted
from pctsp.ui.common.fields import bound_option, bound_text
from pctsp.ui.common.forms import action_button
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.compare import experiments
from pctsp.ui.compare.sources import source_inputs
from pctsp.ui.compare.value_lists import typed_values
from pctsp.workspace.experiment import Experiment

_MOST_METHODS = 12
_MOST_AFTER_SWEEP = 24
_FIRST_CHOICE = {"PCTSP": ("bc", "cs"), "TSPPP": ("bc", "tabu")}
_NO_SWEEP = "None"


@dataclass
class Form:
    """What the visitor has chosen. It outlives the widgets, which go when the page changes."""

    seeds: int = 3
    time_limit: float = 2.0
    configurations: dict[str, list[Configuration]] = field(default_factory=dict)  # by problem
    sweep_option: str = _NO_SWEEP
    sweep_values: str = ""
    references: list[Reference] = field(default_factory=list)


def experiment_form(session: Session, experiment: Experiment | None, busy: bool) -> None:
    caps = session.workspace.caps
    form: Form = session.memory.setdefault("experiment form", Form(time_limit=caps.time_limit(Form.time_limit)))
    source = source_inputs(session)
    problems = source.problems or ["PCTSP"]
    configurations = _method_inputs(session, form, problems)
    with st.grid(2, min_column_width=90):
        limit = replace(TIME_LIMIT, minimum=0.01, maximum=caps.seconds, help="For each run.")
        for option, label in ((SEEDS, "Seeds"), (limit, "Time limit (s)")):
            write = partial(setattr, form, option.name)
            bound_option(session, option, f"runs-{option.name}", getattr(form, option.name), write, label)
    with st.container(gap="xsmall"):
        configurations = _sweep_inputs(session, form, configurations, problems[0])
        _best_known_inputs(session, form, experiment)
    runs = source.size * len(configurations) * form.seeds
    st.caption(expected(runs, form.time_limit) if runs else "Choose at least one instance and one method.")

    def run() -> None:
        plan = Plan.of(source.make(), configurations, form.seeds, form.time_limit)
        if form.references:
            plan = with_best_known(plan, form.references)
        methods = ", ".join(dict.fromkeys(each.method for each in plan.configurations))
        where = next(iter(plan.instances)) if len(plan.instances) == 1 else counted(len(plan.instances), "instance")
        experiments.begin(session, f"{methods} on {where}", plan)

    action_button(
        session, "Run experiment", run, type="primary", icon=":material/play_arrow:", disabled=busy or not runs
    )


def expected(runs: int, time_limit: float) -> str:
    return f"{counted(runs, 'run')}: at most {experiments.longest(runs, time_limit)}, often much less."


def _method_inputs(session: Session, form: Form, problems: list[str]) -> list[Configuration]:
    """Offers the methods that serve every chosen instance."""
    problem, available = problems[0], available_methods()
    common = set.intersection(*({method.name for method in available if method.problem == each} for each in problems))
    methods = {method.name: method for method in available if method.problem == problem and method.name in common}
    key = "+".join(sorted(set(problems)))
    chosen = form.configurations.setdefault(
        key, [Configuration(name) for name in _FIRST_CHOICE[problem] if name in methods]
    )
    with st.container(gap="xsmall"):
        st.markdown(":small[Methods]")
        for at, configuration in enumerate(chosen):
            with st.container(horizontal=True, wrap=False, gap="xsmall", key=f"method-{at}"):
                with st.popover(as_markdown(configuration.label), width="stretch", key=f"method-options-{at}"):
                    _option_inputs(session, chosen, at, methods[configuration.method])
                st.button(
                    "Remove",
                    key=f"remove-{at}",
                    type="tertiary",
                    on_click=session.later(_remove, chosen, configuration),
                )
        st.selectbox(
            "Add a method",
            methods,
            None,
            format_func=lambda name: f"{methods[name].title} ({name})",
            key=session.bind(f"add-{key}", None, lambda name: chosen.append(Configuration(name))),
            placeholder="Add a method, or one again",
            label_visibility="collapsed",
            disabled=len(chosen) >= _MOST_METHODS,
        )
    return list(chosen)


def _remove(chosen: list[Configuration], gone: Configuration) -> None:
    chosen[:] = [configuration for configuration in chosen if configuration is not gone]


def _option_inputs(session: Session, chosen: list[Configuration], at: int, method: Method) -> None:
    usual = {option.name: option.default for option in method.options} | Configuration(method.name).arguments(
        method.problem
    )
    st.caption(f"**{as_markdown(method.title)}.** {as_markdown(method.when)}", width=380)

    def write(name: str, value: Any) -> None:
        if at < len(chosen) and chosen[at].method == method.name:
            options = chosen[at].options | {name: value}
            changed = {key: options[key] for key in sorted(options) if options[key] != usual[key]}
            chosen[at] = Configuration(method.name, changed)

    with st.grid(2, min_column_width=140, width=380):
        for option in method.options:
            name = f"method-{method.problem}-{at}-{method.name}-{option.name}"
            value = chosen[at].options.get(option.name, usual[option.name])
            bound_option(session, option, name, value, partial(write, option.name))


def _sweep_inputs(session: Session, form: Form, chosen: list[Configuration], problem: str) -> list[Configuration]:
    """The configurations after the sweep; none while its values cannot be read."""
    options = {option.name: option for each in chosen for option in each.method_for(problem).options}
    name = form.sweep_option if form.sweep_option in options else _NO_SWEEP
    names = [_NO_SWEEP, *options]

    def choose(new: str) -> None:
        form.sweep_option, form.sweep_values = new, _all_values(options[new]) if new in options else ""

    with st.expander("Sweep an option", key="sweep"):
        st.selectbox("Option to sweep", names, names.index(name), key=session.bind(f"sweep-{names}", name, choose))
        if name == _NO_SWEEP:
            st.caption("Each method that has the option runs once for each value.")
            return chosen
        option, write = options[name], partial(setattr, form, "sweep_values")
        help = as_markdown(f"{option.help} The default is {spelled(option.default)}.")
        bound_text(session, "sweep-values", "Values", form.sweep_values, write, help=help, placeholder="1; 2; 5")
    try:
        configurations = swept(chosen, name, typed_values(form.sweep_values, option))
        if len(configurations) > _MOST_AFTER_SWEEP:
            raise InputError(f"That makes {len(configurations)} methods, and the page takes {_MOST_AFTER_SWEEP}.")
    except InputError as error:
        st.warning(as_markdown(str(error)))
        return []
    st.caption(f"Sweeping {as_markdown(name)} makes {counted(len(configurations), 'method')}.")
    return configurations


def _all_values(option: Option) -> str:
    """As they would be typed, where they can be listed."""
    return "false; true" if isinstance(option.default, bool) else "; ".join(option.choices)


def _best_known_inputs(session: Session, form: Form, experiment: Experiment | None) -> None:
    def take(file: UploadedFile | None) -> None:
        form.references = [] if file is None else read_references(file)

    with st.expander("Best known values", key="best-known"):
        help = "Two columns: an instance's name and its value. Gaps are then measured from these."
        st.file_uploader(
            "A CSV file of values", key="references", help=help, on_change=session.on_upload("references", take)
        )
        if form.references:
            with st.container(horizontal=True):
                if experiment is not None:
                    apply = session.later(experiments.measure_from, experiment, form.references)
                    st.button("Use in the open experiment", on_click=apply)
                st.button("Forget them", type="tertiary", on_click=session.later(take, None))
    if form.references:
        st.caption(f"The next experiment measures gaps from {counted(len(form.references), 'best known value')}.")
