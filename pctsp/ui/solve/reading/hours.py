"""What was understood of a file's hours, and what is not applied."""

import streamlit as st

from pctsp.formats.account import Account
from pctsp.formats.hours.summary import NEEDS_DATE
from pctsp.problem.evaluation import AnyInstance
from pctsp.ui.common.words import as_markdown


def hours_warnings(account: Account, edited: AnyInstance) -> None:
    """The question's form has its own warning of a missing date, which goes once there is one."""
    for warning in account.notices_for(edited):
        if warning in account.warnings and not warning.startswith(NEEDS_DATE):
            st.warning(as_markdown(warning), icon=":material/schedule:")


def notices_of_hours(account: Account, edited: AnyInstance) -> None:
    """A file with hours is read with more assumptions than the facts can show, such as what 9-5 means."""
    if account.instance and (account.instance.windows or account.instance.hours):
        notices = [notice for notice in account.notices_for(edited) if notice not in account.warnings]
        st.caption(as_markdown(f"When the file was read: {' '.join(notices)}"))
