"""Parses XML safely, and finds elements whatever their namespace."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from pctsp.formats.source import Source


def parsed_xml(source: Source) -> Element:
    from defusedxml import DefusedXmlException, ElementTree

    if source.text[:1000].lstrip().lower().startswith(("<!doctype html", "<html")):
        raise source.error("this is a web page, not an instance or a table")
    try:
        return ElementTree.fromstring(source.text.lstrip())
    except DefusedXmlException:
        raise source.error("this XML declares entities, which are not expanded") from None
    except ParseError as error:
        reason = str(error).partition(":")[0]
        raise source.error(f"this is not valid XML ({reason}); it may be cut short", error.position[0]) from None


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def text_of(element: Element) -> str:
    return " ".join((element.text or "").split())


def own_children(element: Element) -> list[Element]:
    """Those that the format itself defines, and not another program's additions in a namespace of their own."""
    namespaces = (element.tag.rpartition("}")[0], "")
    return [child for child in element if child.tag.rpartition("}")[0] in namespaces]


def descendants(element: Element, tag: str) -> Iterator[Element]:
    """In the document's order. A match is not searched further, so nesting costs no extra time."""
    waiting = list(reversed(element))
    while waiting:
        inner = waiting.pop()
        if tag_of(inner) == tag:
            yield inner
        else:
            waiting += reversed(inner)
