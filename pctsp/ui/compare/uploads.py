"""An uploader that hands its files on and is then empty again.

Streamlit empties an uploader when the page changes, so its own list of files cannot say what an experiment will use.
"""

from collections.abc import Callable

import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.ui.common.session import Session


def upload_input(
    session: Session, name: str, label: str, take: Callable[[UploadedFile], object], help: str, several: bool = False
) -> None:
    """`take` gets each file once. If it refuses one with `InputError`, it still gets the others."""
    memory_key = f"uploader {name}"
    key = session.memory.setdefault(memory_key, session.new_key(name))

    def take_all(held: UploadedFile | list[UploadedFile] | None) -> None:
        for file in held if isinstance(held, list) else filter(None, [held]):
            with session.guarded():
                take(file)
        session.memory.pop(memory_key, None)

    st.file_uploader(
        label, accept_multiple_files=several, key=key, help=help, on_change=session.on_upload(key, take_all)
    )
