"""Streamlit abandons a run at any of its calls when the visitor clicks again."""

import pytest
import streamlit as st
from streamlit.runtime.scriptrunner import StopException

import pctsp
from pctsp.ui.common.session import Session
from pctsp.ui.notebook.adding import add_to_notebook
from pctsp.workspace.workspace import Caps, Workspace


def test_a_cell_is_added_once_although_the_run_is_abandoned_at_its_message(monkeypatch):
    workspace = Workspace(None, "me", pctsp.Notebook(), Caps())
    workspace.open(pctsp.generate("uniform", 5))
    session, messages = Session(workspace), []

    def toast(words, **_):
        messages.append(words)
        if len(messages) == 1:
            raise StopException

    monkeypatch.setattr(st, "button", lambda *_, on_click, **__: on_click())
    add_to_notebook(session, "instance", workspace.instance)
    monkeypatch.setattr(st, "toast", toast)
    with pytest.raises(StopException):
        session.settle_actions()
    session.settle_actions()

    (document,) = workspace.notebook.documents.all()
    assert [cell.kind for cell in workspace.notebook.documents.cells(document.id)] == ["instance"]
    assert messages[1:] == ["Added to **My notes**."]
