"""LaTeX as MathML, which browsers draw with no script and no network."""

import html
import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_LONGEST = 5000  # characters
_LONGEST_UNBROKEN = 40  # symbols of a formula that is kept on one line
_BREAKS_BEFORE = frozenset("+−-=≤≥<>≈≠")
_OPENING, _CLOSING = frozenset("([{"), frozenset(")]}")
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
        if len(pieces := _pieces(tree)) > 1:
            return _breakable(pieces, display)
        if display:
            tree.set("tabindex", "0")  # a wide one scrolls
        return _written(tree)
    except Exception:  # the library's errors share no base class
        return f'<code class="nb-unread" title="This formula cannot be read">{html.escape(latex)}</code>'


def _pieces(tree: Element) -> list[list[Element]]:
    """A long formula's terms, cut before each sign that is outside all brackets. Browsers break no line in MathML."""
    row = tree[0]
    symbols = sum(len(each) == 0 for each in row.iter())
    if len(tree) > 1 or symbols <= _LONGEST_UNBROKEN:
        return [list(row)]
    pieces: list[list[Element]] = [[]]
    depth = 0
    for element in row:
        sign = html.unescape(element.text or "") if element.tag == "mo" else ""
        depth = max(0, depth + (sign in _OPENING) - (sign in _CLOSING))
        follows_operand = pieces[-1] and html.unescape(pieces[-1][-1].text or "") not in _BREAKS_BEFORE
        if sign in _BREAKS_BEFORE and depth == 0 and follows_operand:
            element.set("form", "infix")  # it begins its piece, but keeps the space of a sign between two terms
            pieces.append([])
        pieces[-1].append(element)
    return pieces


def _breakable(pieces: list[list[Element]], display: bool) -> str:
    """One formula for each piece, so that a line can end between any two."""
    start = f'<math displaystyle="{str(display).lower()}"><mrow>'
    formulas = "<wbr>".join(f"{start}{''.join(map(_written, piece))}</mrow></math>" for piece in pieces)
    return f'<span class="nb-long-formula" tabindex="0">{formulas}</span>' if display else formulas


def _written(element: Element) -> str:
    attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in element.items() if name in _ATTRIBUTES)
    content = html.escape(html.unescape(element.text or "")) + "".join(map(_written, element))
    return f"<{element.tag}{attributes}>{content}</{element.tag}>"
