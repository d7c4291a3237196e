"""A stop's address and phone numbers, found among the further columns of its file."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from pctsp.problem.network import Network

# The parts of an address in the order of writing, each with the words by which a header names it.
_ADDRESS_PARTS = {
    "house": "housenumber hausnummer hausnr huisnummer",
    "street": "address addr street adresse anschrift strasse rue direccion domicilio calle endereco morada rua "
    "logradouro indirizzo adres straat ulica адрес улица 住所 地址",
    "town": "town city village locality ort stadt ville commune ciudad localidad cidade municipio citta comune plaats "
    "woonplaats miasto город",
    "region": "county province provincia",
    "postcode": "postcode postalcode zip zipcode plz postleitzahl codepostal codigopostal cep индекс",
    "country": "country pays pais страна",
}
_ADDRESS_WORDS = {part: set(words.split()) for part, words in _ADDRESS_PARTS.items()}
# The other words that the header of an address may have. "Email address" and "Town size" name something else.
_QUALIFIERS = re.compile(
    r"\d|line|full|name|post|postal|delivery|shipping|visit|visiting|site|customer|client|store|shop|stop|de|and"
)
_PHONE_WORD = re.compile(
    r"(?:tele|cell|mobile|smart)?phones?(?:number|no)?|tel|tele?fon\w*|telefoon\w*|mobile?|movil|celular|cellulare|handy"
    r"|portable|телефон|тел|電話|電話番号|电话"
)
_NUMBER = re.compile(r"(?<![\w+])\(?\+?\(?\d(?:[\d ().\-‐‑–]|/(?=\d))*\d")
_EXTENSION = re.compile(r"\s*,?\s*(?:ext\.?|extension|x)\s*(\d{1,6})\b", re.IGNORECASE)
_DIGITS_OF_A_NUMBER = range(5, 16)
_DIGITS_OF_A_WHOLE_NUMBER = 7  # a slash between two of these separates numbers, and not a number from its area code
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Contact(NamedTuple):
    address: str
    phones: dict[str, str]  # by header, as the file has them
    others: dict[str, str]  # the remaining columns that say something about the stop


class PhoneNumber(NamedTuple):
    start: int  # in the cell's text
    end: int
    link: str


def contacts_of(instance: Network) -> list[Contact]:
    """One for each node."""
    columns = instance.columns
    address_headers = _address_headers(columns)
    phone_headers = [header for header in columns if any(map(_PHONE_WORD.fullmatch, _words(header)))]
    other_headers = [header for header in columns if header not in address_headers + phone_headers]

    def filled(headers: list[str], node: int) -> dict[str, str]:
        return {header: columns[header][node] for header in headers if columns[header][node].strip()}

    return [
        Contact(_address(filled(address_headers, node)), filled(phone_headers, node), filled(other_headers, node))
        for node in range(instance.size)
    ]


def phone_numbers(text: str) -> list[PhoneNumber]:
    """The numbers in a cell. A `tel:` link (RFC 3966) is built from the digits alone, never from the cell's text."""
    numbers: list[PhoneNumber] = []
    for match in _NUMBER.finditer(text):
        pieces = match[0].split("/")
        if any(len(_digits(piece)) < _DIGITS_OF_A_WHOLE_NUMBER for piece in pieces):
            pieces = [match[0]]
        start = match.start()
        for piece in pieces:
            end, is_international = start + len(piece), "+" in piece
            digits = _digits(piece.replace("(0)", "") if is_international else piece)
            link = f"tel:{'+' if is_international else ''}{digits}"
            if extension := _EXTENSION.match(text, end):
                link += f";ext={_digits(extension[1])}"
            if len(digits) in _DIGITS_OF_A_NUMBER and not (numbers and start < numbers[-1].end):
                numbers.append(PhoneNumber(start, extension.end() if extension else end, link))
            start = end + 1
    return numbers


def printable(text: str) -> str:
    """Text with one kind of line break, and without the control characters that a page or a calendar cannot hold."""
    return _CONTROL.sub(" ", "\n".join(text.splitlines()))


def _digits(text: str) -> str:
    return "".join(str(unicodedata.decimal(sign)) for sign in text if sign.isdecimal())


def _words(header: str) -> list[str]:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())
    return re.findall(r"[^\W\d_]+|\d+", "".join(letter for letter in letters if not unicodedata.combining(letter)))


def _address_part(header: str) -> str | None:
    words = _words(header)
    if len(words) > 1 and words[0] == "addr":  # as in OpenStreetMap's addr:city
        del words[0]
    names = [word for word in words if not _QUALIFIERS.fullmatch(word)]
    for part, known in _ADDRESS_WORDS.items():
        if "".join(words) in known or "".join(names) in known or (names and known.issuperset(names)):
            return part
    return None


def _address_headers(headers: Iterable[str]) -> list[str]:
    """In the order of writing. A region or a country alone is no address."""
    parts = {header: _address_part(header) for header in headers}
    if not {"street", "town", "postcode"} & set(parts.values()):
        return []
    return [header for part in _ADDRESS_PARTS for header in parts if parts[header] == part]


def _address(cells: dict[str, str]) -> str:
    """On one line. A town that the street's cell already names after a comma is not repeated."""
    parts: list[str] = []
    house = ""
    for header, cell in cells.items():
        lines = [" ".join(line.split()) for line in printable(cell).split("\n")]
        text = ", ".join(filter(None, (line.strip(", ") for line in lines)))
        if _address_part(header) == "house":
            house = f"{text} "
        elif text and text.casefold() not in ", ".join(parts).casefold().split(", "):
            parts.append(text)
    return house + ", ".join(parts) if parts else ""
