"""A text cell's Markdown. Raw HTML stays text, links lead only to the web or to mail, and no image is fetched."""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from pctsp.notebook.views.formulas import formula_html

_LONGEST_SHORT_CELL = 30  # characters
_ALLOWED_LINK = re.compile(r"(https?://|mailto:)", re.IGNORECASE)
_FORMULA_TOKENS = {"math_inline": False, "math_inline_double": True, "math_block": True}  # whether it is set apart
# What Jupyter would read as HTML, an image or a link, in a text or inside a formula.
_LIVE_IN_JUPYTER = re.compile(r"<[a-zA-Z/!?]|!\[|\]:|\]\((?!https?://|mailto:)|\\(href|url|style|class|require)")
_FORMULA_THAT_LINKS = re.compile(r"\\(href|url|style|class|require)|\$")


def markdown_html(text: str) -> str:
    return _renderer(formula_html).render(text)


def is_prose(text: str) -> bool:
    """Whether a table's cell holds so many words that it needs a least width, or it would wrap after each."""
    return len(text) > _LONGEST_SHORT_CELL


def markdown_for_jupyter(text: str) -> str:
    """The text as it was typed where Jupyter reads it as we do, and otherwise HTML that says the same."""
    renderer = _renderer(_formula_for_jupyter)
    has_dollars = any(token.type == "text" and "$" in token.content for token in _all(renderer.parse(text)))
    if not has_dollars and not _LIVE_IN_JUPYTER.search(text):
        return text
    # One block of HTML, in which Jupyter reads no Markdown. A blank line would end it.
    rendered = renderer.render(text).replace("$", "<span>$</span>").replace("\0", "$")
    return f"<div>{rendered.strip().replace(chr(10), '&#10;')}</div>"


def _formula_for_jupyter(latex: str, display: bool) -> str:
    """With a null character for each dollar sign, which no parsed text holds."""
    if _FORMULA_THAT_LINKS.search(latex):
        return f"<code>{html.escape(latex)}</code>"
    marks = "\0\0" if display else "\0"
    return marks + " ".join(latex.replace("<", r"\lt ").replace(">", r"\gt ").split()) + marks


@cache
def _renderer(write_formula: Callable[[str, bool], str]) -> MarkdownIt:
    markdown = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
    # So that "from $5 to $10" holds no formula.
    markdown.use(dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False, double_inline=True)
    markdown.validateLink = lambda url: bool(_ALLOWED_LINK.match(url))  # type: ignore[method-assign]

    def formula(renderer: Any, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
        return write_formula(tokens[at].content.strip(), _FORMULA_TOKENS[tokens[at].type])

    for name in _FORMULA_TOKENS:
        markdown.add_render_rule(name, formula)
    markdown.add_render_rule("link_open", _link)
    markdown.add_render_rule("image", _image_as_link)
    markdown.add_render_rule("table_open", lambda *_: '<div class="nb-text-table" tabindex="0"><table>')
    markdown.add_render_rule("table_close", lambda *_: "</table></div>\n")
    markdown.add_render_rule("td_open", _table_cell)
    return markdown


def _table_cell(renderer: Any, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    tokens[at].attrSet("class", "nb-prose" if is_prose(tokens[at + 1].content) else "nb-short")
    return str(renderer.renderToken(tokens, at, options, env))


def _link(renderer: Any, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    address = str(tokens[at].attrs["href"])
    if not _ALLOWED_LINK.match(address):
        return "<a>"
    return f'<a href="{html.escape(address)}" target="_blank" rel="noopener noreferrer">'


def _image_as_link(renderer: Any, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    link = Token("link_open", "a", 1, attrs={"href": tokens[at].attrs["src"]})
    return f"{_link(renderer, [link], 0, options, env)}{html.escape(tokens[at].content or 'Image')}</a>"


def _all(tokens: Sequence[Token]) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from _all(token.children or ())
