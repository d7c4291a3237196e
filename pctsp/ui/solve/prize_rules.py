"""Gives the open instance's costs new prizes by a rule, which can make it either problem."""

import streamlit as st

from pctsp.problem.generation.prize_rules import PRIZE_RULES, with_prizes
from pctsp.problem.options import SEED
from pctsp.ui.common.fields import option_field, option_fields
from pctsp.ui.common.forms import action_button
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown


def prize_rule_inputs(session: Session) -> None:
    instance = session.workspace.instance
    with st.expander("Give prizes by a rule", icon=":material/redeem:"):
        rule = st.selectbox("Rule", PRIZE_RULES, format_func=lambda rule: f"{rule.problem}: {rule.title}", key="rule")
        st.caption(as_markdown(rule.help))
        options = option_fields(rule.options, f"rule-{rule.name}")
        seed = option_field(SEED, "rule-seed", label="Prize seed")
        action_button(
            session, "Give prizes", lambda: session.workspace.open(with_prizes(instance, rule.name, seed, **options))
        )
