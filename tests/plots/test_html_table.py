from xml.etree import ElementTree

from pctsp.html_table import cells, element, table

TEXT = "</td><b title='x'>\"R&D\" &lt;"


def test_text_stays_text_in_cells_captions_and_attributes():
    rows = [cells("td", [TEXT, [element("i", TEXT, aria_label=TEXT), TEXT]])]
    parsed = ElementTree.fromstring(table(cells("th", [TEXT, ""]), rows, caption=TEXT))
    assert " ".join(each.tag for each in parsed.iter()) == "table caption thead tr th th tbody tr td td i"
    assert list(parsed.itertext()) == [TEXT] * 5
    assert parsed.find(".//i").attrib == {"aria-label": TEXT}


def test_markup_that_was_joined_to_text_is_no_longer_trusted():
    assert element("p", element("b") + "<i>") == "<p>&lt;b&gt;&lt;/b&gt;&lt;i&gt;</p>"


def test_columns_have_their_classes_and_empty_rows_are_left_out():
    assert cells("th", ["A", "B"], ["text", ""], scope="col") == [
        '<th class="text" scope="col">A</th>',
        '<th scope="col">B</th>',
    ]
    assert table([], [cells("td", ["1"]), []], []) == "<table><tbody><tr><td>1</td></tr></tbody><tbody></tbody></table>"
