"""A matrix as NumPy prints it, or as it stands in a program."""

import re

_JSON_ARRAY = re.compile(r"\[\s*\[\s*[^\s,\]]+\s*[,\]]")
# What stands before the first bracket, as in `D = `, `data["costs"] = np.array(` or `int d[4][4] = `.
_ASSIGNMENT = re.compile(r"""\s*[A-Za-z_][\w .,:'"\[\]]{0,80}=\s*(?:[A-Za-z_][\w.]*\(\s*)?(?=[\[{])|\s*array\(""")
_COMMENT = re.compile(r"(?:#|//|%).*")
_NUMBERS_IN_BRACKETS = re.compile(r"\s*[\[{][\s\[{]*\d[\d\s.,;eE+\-\[\]{})]*")
_ROW_END = re.compile(r"(?m)(?:[\]});][,; \t]*)+$")
_BETWEEN_ROWS = re.compile(r"[\]}]\s*,|;")
_HEAD = 20_000  # characters


def array_as_table(text: str) -> tuple[str, list[str]] | None:
    """The bare rows, one a line, and the notices. None if the text is no such matrix."""
    assignment = _ASSIGNMENT.match(text[:_HEAD])
    start = assignment.end() if assignment else 0
    head = text[start : start + _HEAD]
    bare_head = _COMMENT.sub("", head)
    is_json = not assignment and bare_head == head and _JSON_ARRAY.match(head.lstrip())
    if is_json or not _NUMBERS_IN_BRACKETS.fullmatch(bare_head):
        return None
    rows, comments = _COMMENT.subn("", text[start:])
    if "\n" not in rows.strip():
        rows = _BETWEEN_ROWS.sub("\n", rows)
    rows = re.sub(r"[\[{(]", "", _ROW_END.sub("", rows))
    notices = [f"Comments in the code were skipped: {comments:,}."] if comments else []
    return "\n" * text.count("\n", 0, start) + rows, notices
