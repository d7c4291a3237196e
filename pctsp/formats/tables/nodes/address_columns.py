"""Which columns of a table of nodes hold an address, by their headers."""

import re

from pctsp.formats.drafts.addresses import MATCH_COLUMN
from pctsp.formats.options import ReadOptions
from pctsp.formats.quantities import is_clock
from pctsp.formats.tables.grid import Grid, Row, counts_rows
from pctsp.formats.tables.misspellings import misspelt_role
from pctsp.formats.tables.nodes.name_column import names_nodes
from pctsp.formats.tables.nodes.table import COORDINATE_ROLES, SEARCHED_COLUMNS, NodeTable
from pctsp.formats.tables.notation import is_number
from pctsp.formats.tables.roles import ADDRESS_ROLES, recognised_roles, words


def _words(text: str) -> frozenset[str]:
    return frozenset(word for own in text.split() for word in words(own))


_HEADERS = {
    "postcode": _words(
        "postcode postalcode postal zip zipcode plz postleitzahl npa cp codepostal codigopostal cep cap "
        "kodpocztowy postnummer postnr psc индекс 郵便番号 邮编"
    ),
    "town": _words(
        "town city village municipality locality suburb ort stadt gemeinde wohnort ortschaft ville commune localite "
        "ciudad localidad municipio poblacion cidade localidade citta comune localita plaats woonplaats stad miasto "
        "miejscowosc город 市区町村 城市"
    ),
    "house_number": _words("housenumber houseno housenr hausnummer hausnr hnr huisnummer huisnr civico nrdomu дом"),
    "street": _words(
        "street streetname road address addresses adressen adresses addr straße str straßenname anschrift "
        "adresse lieferadresse lieferanschrift "
        "rue voie calle direccion domicilio endereco rua morada logradouro indirizzo via straat straatnaam adres "
        "ulica адрес улица 住所 地址"
    ),
    "region": _words("state province country land bundesland pays pais provincia paese kraj страна"),
}
_NUMBER_WORDS = _words("no nr n num number nummer numero numer")
_HOUSE_WORDS = _words("house haus building door")
# With any other word, a header is about something else, as "Email address" and "City tax" are.
_BESIDE = _NUMBER_WORDS | _words(
    "and und et y e i with mit name code full complete line delivery shipping ship visit visiting site postal post "
    "mailing home customer client store shop business company work office physical main of the de la du completa "
    "completo livraison entrega kunde kunden billing invoice nom nombre zeile ligne"
)
_LAST_CHOICES = _words("billing invoice mailing suburb")
_PLACE_HEADERS = _words("location place where standort lieu lugar local luogo locatie miejsce")
_HOUSE_NUMBER = re.compile(r"\d{1,6}(?:\.0|\W{0,3}(?:\w{1,3}|1/2))?")
_HAS_NUMBER = re.compile(r"^\d+\w?[ ,]|[ .]\d+ ?\w?(?:,|$)")


def address_role(header: str) -> str | None:
    """A header such as "Postcode and town" gives the town, whose cell may hold both."""
    parts = [word.rstrip("0123456789") for word in words(header) if not word.isdecimal()]
    parts = [word for word in parts if word != "to" or "ship" not in parts]
    joined = "".join(parts)
    if whole := next((role for role, names in _HEADERS.items() if joined in names), None):
        return whole
    if _HOUSE_WORDS & set(parts) and _NUMBER_WORDS & set(parts) and not _HEADERS["street"] & set(parts):
        return "house_number"
    if set(parts).difference(_BESIDE, _HOUSE_WORDS, *_HEADERS.values()):
        return None
    roles = {role for role, names in _HEADERS.items() if names.intersection(parts) - {"postal"}}
    if "code" in parts and {"post", "postal"} & set(parts):
        roles.add("postcode")
    if "street" in roles and not {"address", "addr", "adresse"}.isdisjoint(parts) and len(roles) == 2:
        roles.remove("street")  # as in addr:city
    return next((role for role in ("street", "town", "postcode", "house_number", "region") if role in roles), None)


def address_header(grid: Grid) -> Row | None:
    """The first row that names a street's column, or both a town's and a postcode's."""
    for row in grid.head:
        roles = {address_role(cell) for cell in row.cells[:SEARCHED_COLUMNS]}
        is_title = row.filled == 1 and sum(other.filled > 1 for other in grid.head) > len(grid.head) / 2
        if ("street" in roles or roles >= {"town", "postcode"}) and not is_title:
            return None if any(map(is_number, row.cells)) else row
    return None


def find_addresses(table: NodeTable, chosen: dict[str, int | None], options: ReadOptions) -> None:
    """For a table in which coordinates are missing. Unless they are looked up, the columns keep their other roles."""
    if table.is_ours or table.cost_columns or options.costs is not None or {"x", "y"} & table.columns.keys():
        return
    titles = table.header.cells[:SEARCHED_COLUMNS] if table.header else []
    was_looked_up = MATCH_COLUMN in titles
    is_placed = table.has_places and all(
        any(map(str.isdigit, cell))
        for role in COORDINATE_ROLES
        if role in table.columns
        for cell in table.cells(table.columns[role])
    )
    if (is_placed and not was_looked_up) or _joins_places(table, titles):
        return
    found = _by_header(table, titles, chosen)
    found |= {role: [at] for role, at in chosen.items() if role in ADDRESS_ROLES and at is not None}
    if "street" not in {*found, *chosen} and (options.expects_addresses or was_looked_up):
        found |= _names_of_places(table, titles, found)
    if found.keys() & {"street", "town", "postcode"}:
        table.address_columns = found
        table.uses_addresses = options.expects_addresses or was_looked_up


def _joins_places(table: NodeTable, titles: list[str]) -> bool:
    """Whether the rows are connections. Columns called from and to may also hold opening hours."""
    roles = recognised_roles(titles)
    return roles.keys() >= {"from", "to"} and not any(map(is_clock, table.cells(roles["from"][0])))


def _by_header(table: NodeTable, titles: list[str], chosen: dict[str, int | None]) -> dict[str, list[int]]:
    taken = {*chosen.values()} - {chosen.get("name"), chosen.get("id")}
    taken |= {at for role, at in table.columns.items() if role not in ("name", "id")}
    claims: dict[str, list[int]] = {}
    for at, title in enumerate(titles):
        role = None if at in taken or not any(table.cells(at)) else address_role(title)
        if role == "street" and _mostly(table, at, _HOUSE_NUMBER):  # "Street number" may be either
            role = "house_number" if _NUMBER_WORDS & set(words(title)) else None
        if role and role not in chosen:
            claims.setdefault(role, []).append(at)
    found = {
        role: [min(own, key=lambda at: bool(_LAST_CHOICES & set(words(titles[at]))))] for role, own in claims.items()
    }
    if "region" in claims:
        found["region"] = claims["region"]
    if "street" in claims:  # with its further lines
        stem = re.sub(r"[\W\d]+$", "", titles[found["street"][0]])
        lines = [at for at in claims["street"] if re.fullmatch(rf"{re.escape(stem)}\W*(?:[Ll]ine )?\d", titles[at])]
        found["street"] = sorted({*found["street"], *lines})
    street = chosen.get("street", found.get("street", [None])[0])
    if street is not None and "house_number" not in {*found, *chosen} and not _mostly(table, street, _HAS_NUMBER):
        for at in (street + 1, street - 1):
            is_named = 0 <= at < len(titles) and at not in chosen.values() and set(words(titles[at])) <= _NUMBER_WORDS
            if is_named and _mostly(table, at, _HOUSE_NUMBER) and (at > street or not counts_rows(table.cells(at))):
                return found | {"house_number": [at]}
    return found


def _names_of_places(table: NodeTable, titles: list[str], found: dict[str, list[int]]) -> dict[str, list[int]]:
    """With no column for the street, one such as "Location", or else the names themselves."""
    taken = {at for own in found.values() for at in own}
    free = [at for at in range(len(titles)) if at not in taken and not all(map(is_number, table.cells(at)))]
    if places := [at for at in free if "".join(words(titles[at])) in _PLACE_HEADERS and at not in _places(table)]:
        return {"street": places[:1]}
    lacks_a_header = _places(table) or any(misspelt_role(title, ("latitude", "longitude")) for title in titles)
    names = [at for at in free if names_nodes(titles[at])]
    return {"street": names[:1]} if names and not found and not lacks_a_header else {}


def _places(table: NodeTable) -> list[int]:
    return [at for role, at in table.columns.items() if role in COORDINATE_ROLES]


def _mostly(table: NodeTable, column: int, pattern: re.Pattern[str]) -> bool:
    cells = [cell for cell in table.cells(column) if cell]
    test = pattern.fullmatch if pattern is _HOUSE_NUMBER else pattern.search
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def free_address_columns(table: NodeTable, chosen: dict[str, int | None]) -> None:
    """A town or a house number is then no name and no id. Another column may have the names."""
    for role in ("name", "id"):
        if role not in chosen and table.columns.get(role) in table.address_cells:
            del table.columns[role]
    if "name" not in {*table.columns, *chosen}:
        named = [at for at in table.unused()[:SEARCHED_COLUMNS] if names_nodes(table.title(at))]
        if named:
            table.columns["name"] = min(named, key=lambda at: any(map(is_number, table.cells(at))))
