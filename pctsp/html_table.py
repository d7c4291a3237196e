"""Builds HTML tables and other elements. Every string is escaped, unless it is `Html`."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape
from typing import TypeAlias

Content: TypeAlias = "str | Iterable[Content]"


class Html(str):
    """Markup that is written as it is. Joining or formatting it gives an ordinary string, which is escaped again."""


def element(tag: str, *content: Content, **attributes: str) -> Html:
    """Empty attributes are left out. Write `class_` for `class`, and `aria_label` for `aria-label`."""
    return Html(f"{_start_tag(tag, **attributes)}{_markup(content)}</{tag}>")


def cells(tag: str, contents: Sequence[Content], classes: Sequence[str] = (), scope: str = "") -> list[Html]:
    """One `th` or `td` for each of `contents`. `classes` has the class of each column."""
    pairs = zip(contents, classes or [""] * len(contents), strict=True)
    return [Html(f"{_start_tag(tag, class_=name, scope=scope)}{_markup(content)}</{tag}>") for content, name in pairs]


def table(head: Sequence[Html], *bodies: Iterable[Sequence[Html]], caption: str = "") -> Html:
    """`head` is a row of cells, and each body is a group of such rows. A row with no cells is left out."""
    parts = [element("caption", caption) if caption else "", element("thead", element("tr", head)) if head else ""]
    parts += [element("tbody", (element("tr", row) for row in rows if row)) for rows in bodies]
    return element("table", parts)


@lru_cache  # since a long table repeats a few of them thousands of times
def _start_tag(tag: str, **attributes: str) -> str:
    pairs = (f' {name.strip("_").replace("_", "-")}="{escape(value)}"' for name, value in attributes.items() if value)
    return f"<{tag}{''.join(pairs)}>"


def _markup(content: Content) -> str:
    if isinstance(content, str):
        return content if isinstance(content, Html) else escape(content)
    return "".join(map(_markup, content))
