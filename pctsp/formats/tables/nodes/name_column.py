"""Finds the column that names the nodes where the column of towns cannot, since several nodes share a town."""

from pctsp.formats.tables.nodes.table import SEARCHED_COLUMNS, NodeTable
from pctsp.formats.tables.notation import is_number
from pctsp.formats.tables.roles import role_of, words

_TOWNS = {"city", "town", "village", "place", "location", "cidade", "ciudad", "ville", "citta", "stadt", "ort"}
_TOWNS |= {"miasto", "город"}
# These name a node only in place of a town: "Title" may as well hold Mr and Mrs.
_OTHER_NAMES = {"title", "titel", "titre", "titulo", "company", "firma", "business", "account", "organisation"}
_OTHER_NAMES |= {"organization", "sight", "attraction", "venue", "landmark", "poi", "customer", "client", "name"}


def replace_repeating_town(table: NodeTable) -> None:
    """Gives the role of the name to a column that tells more rows apart than the town does."""
    town = table.columns.get("name")
    if town is None or not set(words(table.title(town))) & _TOWNS:
        return
    towns = [cell for cell in table.cells(town) if cell]
    if len(set(towns)) == len(towns):
        return
    counts = {at: len(set(table.cells(at)) - {""}) for at in table.unused()[:SEARCHED_COLUMNS]}
    better = [at for at, count in counts.items() if count > len(set(towns)) and 2 * count > len(table.rows)]
    named = [at for at in better if names_nodes(table.title(at))]
    addresses = [at for at in named if "address" in words(table.title(at))]
    words_before = [at for at in better if at < town and not any(map(is_number, table.cells(at)))]
    for columns in ([at for at in named if at not in addresses], words_before, addresses):
        if columns:
            table.columns["name"] = min(columns, key=lambda at: any(map(is_number, table.cells(at))))
            return


def names_nodes(title: str) -> bool:
    role = role_of(title)
    return (role is not None and role[0] == "name") or set(words(title)) <= _OTHER_NAMES
