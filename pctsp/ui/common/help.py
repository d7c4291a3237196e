"""A page's Help button."""

import streamlit as st


def help_button(text: str) -> None:
    """Opens `text`, a few short paragraphs of Markdown on using the page. It belongs at the end of the title row."""
    with st.popover("Help", icon=":material/help:", type="tertiary"), st.container(key="help", width=440):
        st.markdown(text)
