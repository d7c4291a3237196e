"""What a workbook's cells do not show as values: hidden rows, and the currency and zeros of a number format."""

import html
import posixpath
import re
from functools import cached_property

from pctsp.formats.quantities import currency_in
from pctsp.formats.source import Source
from pctsp.formats.tables.archive import member_bytes, opened_archive
from pctsp.formats.tables.grid import letter

_ATTRIBUTE = re.compile(rb"""(?:[\w.-]{1,40}:)?([\w-]{1,40})\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_MOST_HIDDEN_ROWS = 1 << 20  # as many as a sheet has
_PADDING_FORMAT = re.compile(r"[( ]*0[0#() -]{1,30}")  # such as 00000 for a postcode, or 0#### ###### for a phone


def tags(part: bytes, name: str) -> list[dict[str, str]]:
    """The attributes of each element of that name. A sheet is too large to build a tree of, for so little."""
    return [_attributes(tag) for tag in re.findall(rf"<(?:\w+:)?{name}(?=[\s/>])[^<>]*>".encode(), part)]


def _attributes(tag: bytes) -> dict[str, str]:
    found = _ATTRIBUTE.findall(tag[:2000])
    return {key.decode(): html.unescape((double or single).decode(errors="replace")) for key, double, single in found}


def repeats(tag: bytes, what: str) -> int:
    """How often OpenDocument repeats a row or a cell."""
    count = _attributes(tag).get(f"number-{what}-repeated", "1") if b"repeated" in tag else "1"
    return int(digits[:18]) if (digits := count.strip().lstrip("+0")).isdecimal() else 1


def _in_format(digits: str, code: str) -> str:
    """Fills a format's places from the right. Where the digits run out, 0 shows a zero and # shows nothing."""
    remaining, shown = list(digits), []
    for sign in reversed(code):
        if sign in "0#" and remaining:
            shown.append(remaining.pop())
        elif sign != "#":
            shown.append(sign)
    return "".join([*remaining, *reversed(shown)]).strip()


class SheetFormats:
    """Of an xlsx or ods workbook. The older xls is not looked into."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def hidden_rows(self, sheet: str) -> set[int]:
        if self._part("content.xml"):
            return self._hidden_in_ods(sheet)
        part = self._sheet(sheet)
        rows = tags(part, "row") if b"hidden" in part else []
        return {
            int(row["r"]) for row in rows if row.get("hidden") in ("1", "true") and row.get("r", "")[:9].isdecimal()
        }

    def currency_at(self, sheet: str, row: int, column: int) -> str | None:
        cell = re.search(
            rf"""<(?:\w+:)?c\s[^<>]*\br=["']{letter(column)}{row}["'][^<>]*>""".encode(), self._sheet(sheet)
        )
        code = self._format_codes.get(_attributes(cell[0]).get("s", ""), "") if cell else ""
        return currency_in(re.sub(r"\[\$([^-\]]*)[^\]]*\]", r" \1 ", code).replace("\\", "").replace('"', " "))

    def padded_numbers(self, sheet: str, column: int) -> dict[int, str]:
        """By row, the whole numbers of a column that their format shows with a leading zero."""
        codes = {style: re.sub(r'["\\]', "", code) for style, code in self._format_codes.items()}
        codes = {style: code for style, code in codes.items() if _PADDING_FORMAT.fullmatch(code)}
        if not codes:
            return {}
        tag = rf"""<(?:\w+:)?c\s[^<>]*\br=["']{letter(column)}(\d{{1,9}})["'][^<>]*(?<!/)>"""
        shown = {}
        for cell in re.finditer(rf"({tag})\s*<(?:\w+:)?v>(\d{{1,20}})<".encode(), self._sheet(sheet)):
            attributes = _attributes(cell[1])
            if attributes.get("t", "n") == "n" and (code := codes.get(attributes.get("s", ""))):
                text = _in_format(cell[3].decode(), code)
                if text.lstrip("( ").startswith("0"):
                    shown[int(cell[2])] = text
        return shown

    @cached_property
    def _format_codes(self) -> dict[str, str]:
        """The number format of each cell style, by the style's index."""
        styles = self._part("xl/styles.xml")
        codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in tags(styles, "numFmt")}
        cell_styles = tags(styles.partition(b"cellXfs")[2], "xf")
        return {str(index): codes.get(style.get("numFmtId"), "") for index, style in enumerate(cell_styles)}

    def _hidden_in_ods(self, sheet: str) -> set[int]:
        hidden: set[int] = set()
        for table in re.split(rb"(?=<table:table\s)", self._part("content.xml"))[1:]:
            if next(iter(tags(table[:2000], "table")), {}).get("name") == sheet and b"visibility" in table:
                number = 1
                for row in re.findall(rb"<table:table-row(?=[\s/>])[^<>]*>", table):
                    count = repeats(row, "rows")
                    if _attributes(row).get("visibility") in ("filter", "collapse"):
                        hidden.update(range(number, min(number + count, _MOST_HIDDEN_ROWS)))
                    number += count
        return hidden

    def _sheet(self, name: str) -> bytes:
        return self._part(self._sheet_parts.get(name, ""))

    @cached_property
    def _sheet_parts(self) -> dict[str | None, str]:
        links = {
            link.get("Id"): link.get("Target", "")
            for link in tags(self._part("xl/_rels/workbook.xml.rels"), "Relationship")
        }
        sheets = tags(self._part("xl/workbook.xml"), "sheet")
        return {
            sheet.get("name"): posixpath.join("/xl", links.get(sheet.get("id"), "")).lstrip("/") for sheet in sheets
        }

    def _part(self, name: str) -> bytes:
        if not self.source.data.startswith(b"PK"):
            return b""
        with opened_archive(self.source) as archive:
            return member_bytes(archive, name) if name in archive.namelist() else b""
