"""LaTeX as MathML, which browsers draw with no script and no network."""

import html
import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_LONGEST = 5000  # characters
# A macro that calls itself, or others twice, would expand without end.
_DEFINITION = re.compile(r"\\(def|let|(re)?new(command|environment)|DeclareMathOperator)(?![a-zA-Z])")
_ALIGNED = re.compile(r"\\(begin|end)\{aligned\}")  # the library knows it only as align*
# The library lets \href and \style through, and does not escape \text. So only these attributes are written.
_ATTRIBUTES = frozenset(
    [
        "accent",
        "accentunder",
        "columnalign",
        "columnspan",
        "depth",
        "display",
        "displaystyle",
        "fence",
        "form",
        "height",
        "largeop",
        "linethickness",
        "lspace",
        "mathcolor",
        "mathsize",
        "mathvariant",
        "maxsize",
        "minsize",
        "movablelimits",
        "notation",
        "rspace",
        "scriptlevel",
        "separator",
        "stretchy",
        "symmetric",
        "tabindex",
        "voffset",
        "width",
    ]
)


def formula_html(latex: str, display: bool = False) -> str:
    """A formula that cannot be read is shown as it was typed, and marked."""
    try:
        if len(latex) > _LONGEST or _DEFINITION.search(latex):
            raise ValueError
        tree = convert_to_element(_ALIGNED.sub(r"\\\1{align*}", latex), display="block" if display else "inline")
        if display:
            tree.set("tabindex", "0")  # a wide one scrolls
        return _written(tree)
    except Exception:  # the library's errors share no base class
        return f'<code class="nb-unread" title="This formula cannot be read">{html.escape(latex)}</code>'


def _written(element: Element) -> str:
    attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in element.items() if name in _ATTRIBUTES)
    content = html.escape(html.unescape(element.text or "")) + "".join(map(_written, element))
    return f"<{element.tag}{attributes}>{content}</{element.tag}>"
