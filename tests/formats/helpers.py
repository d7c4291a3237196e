import io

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


def workbook(top=0, left=0, **sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(top + number, left, row)
                for column, cell in enumerate(row):
                    if cell == "=1/0":
                        sheet.write_formula(top + number, left + column, cell, None, "#DIV/0!")
    return stream.getvalue()
