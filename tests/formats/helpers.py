import io
import zipfile

import pytest
import xlsxwriter

import pctsp


def refusal(source, **options):
    """The message with which `read` refuses a source."""
    with pytest.raises(pctsp.InputError) as caught:
        pctsp.read(source, **options)
    return str(caught.value)


def told(instance):
    return " ".join(instance.notices)


def workbook(top=0, left=0, number_format=None, hidden=(), **sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        style = book.add_format({"num_format": number_format}) if number_format else None
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number in hidden:
                sheet.set_row(number - 1, options={"hidden": True})
            for number, row in enumerate(rows):
                sheet.write_row(top + number, left, row, style)
                for column, cell in enumerate(row):
                    if cell == "=1/0":
                        sheet.write_formula(top + number, left + column, cell, None, "#DIV/0!")
    return stream.getvalue()


def archive(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as zipped:
        for name, text in members.items():
            zipped.writestr(name, text)
    return stream.getvalue()


def ods(rows, hidden=(), repeats=1):
    """An OpenDocument sheet, filled up with empty rows and cells as LibreOffice does."""

    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    empty = '<table:table-cell table:number-columns-repeated="1000"/>'
    body = ""
    for number, row in enumerate(rows, 1):
        filtered = ' table:visibility="filter"' if number in hidden else ""
        body += f'<table:table-row table:number-rows-repeated="{repeats}"{filtered}>'
        body += f"{''.join(map(cell, row))}{empty}</table:table-row>"
    body += f'<table:table-row table:number-rows-repeated="1048000">{empty}</table:table-row>'
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    sheet = f'<office:spreadsheet><table:table table:name="Stops">{body}</table:table></office:spreadsheet>'
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": '<manifest:manifest xmlns:manifest="m"/>',
        "content.xml": f"<office:document-content {spaces}><office:body>{sheet}</office:body>"
        "</office:document-content>",
    }
    return archive(**members)
