"""The warnings about a file's hours."""

import streamlit as st

from pctsp.formats.account import Account
from pctsp.formats.hours.summary import NEEDS_DATE
from pctsp.ui.common.words import as_markdown


def hours_warnings(account: Account) -> None:
    """The question's form has its own warning of a missing date, which goes once there is one."""
    for warning in account.warnings:
        if not warning.startswith(NEEDS_DATE):
            st.warning(as_markdown(warning), icon=":material/schedule:")
