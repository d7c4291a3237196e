"""The columns of a table of nodes that have no role: they are kept as text, and offered for the roles that are free."""

import re

from pctsp.formats.drafts.addresses import MATCH_COLUMN
from pctsp.formats.drafts.draft import Draft
from pctsp.formats.options import ReadOptions
from pctsp.formats.tables.grid import counts_rows, from_text
from pctsp.formats.tables.hours.detection import time_window_columns
from pctsp.formats.tables.misspellings import misspelt_role
from pctsp.formats.tables.names import distinct
from pctsp.formats.tables.nodes.clock_columns import columns_without_role
from pctsp.formats.tables.nodes.mapping import END_KINDS, is_rating, text_columns
from pctsp.formats.tables.nodes.table import COORDINATE_ROLES, NUMERIC_ROLES, ROLE_WORDS, SEARCHED_COLUMNS, NodeTable
from pctsp.formats.tables.nodes.unit_words import without_unit_word
from pctsp.formats.tables.notation import is_measure, is_number, value_of
from pctsp.formats.tables.roles import NO, ROLES, YES, may_be_service, role_of, words

_MARK_ROLES = ("depot", "end", "required", "forbidden")
_CODE_WORDS = {"phone", "telephone", "tel", "telefon", "mobile", "fax", "zip", "zipcode", "postcode", "postal", "plz"}
_CODE_WORDS |= {"id", "fid", "objectid", "code"}
_CODE = re.compile(r"0\d|\+\d[\d ]{7}")  # as a postcode or a phone number begins, and no amount does
_WORTH_WORDS = {"value", "worth", "sales", "turnover", "margin", "umsatz"}
_NO_WORTH_WORDS = {"count", "number", "ratings", "reviews", "votes", "rank", "rep", "tax", "region", "area"}
_MOST_OFFERED_PRIZES = 10
_SAMPLED_CELLS = 500


def take_likely_prize(table: NodeTable, options: ReadOptions) -> None:
    """A day with a budget must choose among the stops. If only one column gives their worth, it is the prize."""
    is_settled = "prize" in {*table.columns, *(options.columns or {})} or table.is_ours or table.positions
    if is_settled or options.budget is None or not _plans_days(options):
        return
    columns = [at for at in table.unused()[:SEARCHED_COLUMNS] if _names_a_worth(table.title(at))]
    found = _possible_prizes(table, columns)
    if len(found) == 1 and all(map(is_number, filter(None, table.cells(found[0])))):
        table.columns["prize"] = found[0]


def _plans_days(options: ReadOptions) -> bool:
    return options.days is not None or options.sets_clock


def _names_a_worth(title: str) -> bool:
    """As "Rating" and "Order value" do, and "Fee", "Rating count" or "Value rank" does not."""
    parts = set(words(title))
    return bool(is_rating(title) or parts & _WORTH_WORDS) and not parts & _NO_WORTH_WORDS


def tell_columns(table: NodeTable, draft: Draft, options: ReadOptions) -> None:
    """Says what each column was taken for, and keeps the others as text."""
    titles = table.titles
    roles = [
        (ROLE_WORDS.get(role, role), titles[at]) for role, at in table.columns.items() if titles[at].casefold() != role
    ]
    roles += [(f"{axis}'s {part}", titles[at]) for (axis, part), at in table.angle_parts.items()]
    for role, columns in table.address_columns.items() if table.uses_addresses else ():
        roles += [(ROLE_WORDS.get(role, role), titles[at]) for at in columns if titles[at].casefold() != role]
    if roles:
        draft.notices.append(f"Columns: {', '.join(f'{title!r} is the {role}' for role, title in roles)}.")
    declared = text_columns(table)
    unused = [at for at in table.unused() if at not in declared]
    table.grid.tell_unused([titles[at] for at in unused], are_kept=True)
    if table.header:
        _offer_misspelt(table, unused[:SEARCHED_COLUMNS], draft, options)
    _offer_amounts(table, unused[:SEARCHED_COLUMNS], draft, options)
    has_spare_id = "id" in table.columns and ("name" in table.columns or table.uses_addresses)
    of_addresses = [*table.address_cells, *(at for at, title in enumerate(titles) if title == MATCH_COLUMN)]
    kept = sorted({*unused, *declared, *of_addresses, *([table.columns["id"]] if has_spare_id else [])})
    if kept:
        headers = distinct([from_text(titles[at]) for at in kept])
        draft.fields["columns"] = {
            header: list(map(from_text, table.texts(at))) for header, at in zip(headers, kept, strict=True)
        }


def _offer_misspelt(table: NodeTable, unused: list[int], draft: Draft, options: ReadOptions) -> None:
    missing = [role for role in ROLES if role not in table.columns and role not in (options.columns or {})]
    for column in unused:
        role = misspelt_role(table.title(column), missing)
        if role and _suits(role, [cell for cell in table.cells(column) if cell]):
            draft.notices.append(f"{table.title(column)!r} is not used; did you mean {role!r}?")
            draft.remedies.append(table.role_remedy(role, column))


def _offer_amounts(table: NodeTable, unused: list[int], draft: Draft, options: ReadOptions) -> None:
    """Offers columns for the prize and the service time, where no header has named them."""
    durations = [at for at in unused if may_be_service(table.title(at)) and _suits("service", table.cells(at))]
    offers = []
    if "prize" not in table.columns and not table.positions:
        prizes = [at for at in _possible_prizes(table, unused) if at not in durations]
        offers += [table.role_remedy("prize", at) for at in prizes]
        if _plans_days(options) and "prize" not in (options.columns or {}):
            draft.notices += [table.role_offer("prize", at) for at in prizes if _names_a_worth(table.title(at))]
    if "service" not in table.columns and not table.positions:
        offers += [table.role_remedy("service", at) for at in durations]
    draft.remedies += [offer for offer in offers if offer not in draft.remedies]


def _suits(role: str, cells: list[str]) -> bool:
    """Whether the cells could be read in this role."""
    if role in _MARK_ROLES:
        marks = YES | NO | END_KINDS | {role, "start"}
        return 2 * sum(cell.casefold().removesuffix(".0") in marks for cell in cells) > len(cells)
    return role not in (*NUMERIC_ROLES, "service") or any(map(is_measure, without_unit_word(cells)[0]))


def _possible_prizes(table: NodeTable, unused: list[int]) -> list[int]:
    """The columns of amounts, with ratings first. Codes, row numbers, coordinates and time windows are no amounts."""
    windows = time_window_columns(columns_without_role(table))
    found = []
    for column in unused:
        title = table.title(column)
        role = role_of(title)
        if column in windows or set(words(title)) & _CODE_WORDS or (role and role[0] in (*COORDINATE_ROLES, "id")):
            continue
        cells = without_unit_word([cell for cell in table.texts(column) if cell][:_SAMPLED_CELLS])[0]
        numbers = list(filter(is_number, cells))
        is_code = any(map(_CODE.match, numbers)) or (table.header is None and counts_rows(cells))
        if 2 * len(numbers) >= len(cells) and any(value_of(cell) > 0 for cell in numbers) and not is_code:
            found.append(column)
    return sorted(found, key=lambda column: not is_rating(table.title(column)))[:_MOST_OFFERED_PRIZES]
