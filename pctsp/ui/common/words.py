"""Keeps a user's names and notes as text where Streamlit would read Markdown."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, icons, emoji and arrows after escapes are gone; an invisible joiner keeps them apart.
_STILL_READ = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=>])", re.IGNORECASE)


def as_markdown(text: str) -> str:
    return _PUNCTUATION.sub(r"\\\g<0>", _STILL_READ.sub("\u2060", " ".join(text.split())))


def file_name(name: str, suffix: str) -> str:
    stem = re.sub(r"[^\w.-]+", "-", name).strip("-.")[:60]
    return f"{stem or 'instance'}{suffix}"
