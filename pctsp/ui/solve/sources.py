"""Where an instance comes from: a sample, a file or a generator, with prizes by a rule if wanted."""

from dataclasses import replace

import streamlit as st

from pctsp.formats.samples import list_samples, load_sample, sample_name
from pctsp.problem.generation.generators import FAMILIES, generate
from pctsp.problem.generation.prize_rules import PRIZE_RULES, with_prizes
from pctsp.problem.options import SEED, Option
from pctsp.ui.common.fields import option_field, option_fields
from pctsp.ui.common.forms import action_button
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown, with_problem
from pctsp.ui.solve.files import file_inputs

_SOURCE = "source"  # in the session's memory: the id of the open work, and the kind of source that is chosen
_SIZE = Option("nodes", 50, "How many nodes there are, the depot included.", minimum=1)


def source_inputs(session: Session) -> str:
    """Returns the kind of source that is chosen."""
    inputs = {"Sample": _sample_inputs, "File": file_inputs, "Generate": _generator_inputs}
    # The choice follows the open instance whenever that is replaced, and so it is the same after a refresh.
    work, source = session.memory.get(_SOURCE, (None, "Sample"))
    if work != session.workspace.work.id:
        source = "File" if session.workspace.upload else "Sample" if _open_sample(session) else source

    def choose(chosen: str) -> None:
        session.memory[_SOURCE] = (session.workspace.work.id, chosen)

    choose(source)
    key = session.bind("source", source, choose)
    st.segmented_control("Instance", inputs, default=source, required=True, key=key, width="stretch")
    inputs[source](session)
    return source


def _open_sample(session: Session) -> str | None:
    return sample_name(session.workspace.history.base)


def _sample_inputs(session: Session) -> None:
    samples = {sample.name: sample for sample in list_samples()}
    name = _open_sample(session)
    st.selectbox(
        "Sample",
        samples,
        None if name is None else list(samples).index(name),
        format_func=lambda name: with_problem(samples[name].title, samples[name].problem),
        key=session.bind(
            "sample", name, lambda chosen: session.workspace.open(load_sample(chosen)) if chosen else None
        ),
        placeholder="Choose a sample",
        label_visibility="collapsed",
    )
    if name is not None:
        st.caption(as_markdown(samples[name].shows))


def _generator_inputs(session: Session) -> None:
    family = st.selectbox(
        "Family",
        FAMILIES,
        format_func=lambda family: with_problem(family.title, family.problem),
        key="family",
        label_visibility="collapsed",
        persist_state="session",
    )
    st.caption(as_markdown(family.help))
    with st.grid(2, min_column_width=90):
        size = option_field(
            replace(_SIZE, maximum=min(family.max_nodes, session.workspace.caps.nodes)), "generate-size"
        )
        seed = option_field(SEED, "generate-seed", label="Instance seed")
    with st.grid(2, min_column_width=90):
        with st.popover("Options", disabled=not family.options, width="stretch"):
            options = option_fields(family.options, f"family-{family.name}")
        action_button(session, "Generate", lambda: session.workspace.open(generate(family.name, size, seed, **options)))


def prize_rule_inputs(session: Session) -> None:
    """Gives the open instance's costs new prizes, which can make it either problem."""
    instance = session.workspace.instance
    with st.popover("Give prizes by a rule", icon=":material/redeem:", width="stretch"):
        rule = st.selectbox("Rule", PRIZE_RULES, format_func=lambda rule: f"{rule.problem}: {rule.title}", key="rule")
        st.caption(as_markdown(rule.help))
        options = option_fields(rule.options, f"rule-{rule.name}")
        seed = option_field(SEED, "rule-seed", label="Prize seed")
        action_button(
            session, "Give prizes", lambda: session.workspace.open(with_prizes(instance, rule.name, seed, **options))
        )
