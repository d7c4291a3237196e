"""Looks up the addresses of a table's rows, and puts their coordinates into the draft."""

from dataclasses import replace

import numpy as np

from pctsp.formats.drafts.addresses import MATCH_COLUMN, AddressRows, RowMatch
from pctsp.formats.drafts.draft import Draft
from pctsp.formats.options import ReadOptions
from pctsp.formats.source import Remedy, listed, shortened
from pctsp.formats.tables.nodes.places import odd_places
from pctsp.problem.errors import InputError
from pctsp.problem.streets import CREDIT, Point
from pctsp.streets.addresses import Address, Geocoder, Match, open_geocoder
from pctsp.streets.addresses.geocoder import metres_between, only_best

DOUBTFUL = "Check the address of "  # how each notice of a doubtful match begins
_MOST_NOTICES = 20
_LONGEST_ADDRESS = 80
_SAME_METRES = 1


def look_up_addresses(draft: Draft, options: ReadOptions) -> None:
    rows = draft.addresses
    if rows is None or not rows.matches:
        return
    source = options.address_source
    if source is None and not options.places:
        if rows.without_source and "unplaced" not in options.leave_out:
            raise rows.without_source
        return
    geocoder = None if source is None else open_geocoder(source, options.watch)
    _find_all(rows, geocoder, options)
    unplaced = [node for node, own in rows.matches.items() if own.chosen is None]
    if unplaced and ("unplaced" not in options.leave_out or len(unplaced) == draft.size):
        raise _unplaced_error(rows, [rows.matches[node] for node in unplaced], geocoder)
    points = np.array(draft.fields.get("coordinates", np.zeros((draft.size, 2))), float)
    points[~points.any(axis=1)] = np.nan  # the rows that are left out
    for node, own in rows.matches.items():
        points[node] = own.chosen.point if own.chosen else np.nan
    draft.fields |= {"coordinates": np.nan_to_num(points), "metric": "great_circle"}
    draft.suspects |= {"unplaced": unplaced, "far": odd_places(points, is_geographic=True)["far"]}
    draft.without_costs = None
    columns = draft.fields.setdefault("columns", {})
    notes = columns.get(MATCH_COLUMN, [""] * draft.size)
    columns[MATCH_COLUMN] = [rows.matches[at].note if at in rows.matches else own for at, own in enumerate(notes)]
    draft.notices += _notices(list(rows.matches.values()), geocoder)


def _find_all(rows: AddressRows, geocoder: Geocoder | None, options: ReadOptions) -> None:
    """Each row's result is kept at once, so that a page can show those that came before a failure."""
    addresses = list(dict.fromkeys(own.address for own in rows.matches.values() if own.address.text))
    if geocoder:
        geocoder.check_count(addresses)
    found: dict[Address, list[Match]] = {}
    for count, (node, own) in enumerate(rows.matches.items()):
        if geocoder and own.address.text and own.address not in found:
            options.watch.report("Looking up the addresses", count / len(rows.matches))
            found[own.address] = geocoder.find(own.address)
        matches, pick = found.get(own.address, []), options.places.get(own.address.text)
        chosen = only_best(matches) if pick is None else _picked(pick, own.address, matches)
        rows.matches[node] = replace(own, chosen=chosen, alternatives=matches, is_picked=pick is not None)


def _picked(point: Point, address: Address, matches: list[Match]) -> Match:
    offered = next((own for own in matches if metres_between(own.point, point) < _SAME_METRES), None)
    return replace(offered, point=point, doubt="") if offered else Match(point, address.text, "house")


def _unplaced_error(rows: AddressRows, unplaced: list[RowMatch], geocoder: Geocoder | None) -> InputError:
    first = unplaced[0]
    address = shortened(first.address.text, _LONGEST_ADDRESS)
    whose = "" if first.address.text.startswith(first.label) else f" of {shortened(first.label)}"
    remedies = [Remedy("Leave out the rows with no place", {"leave_out": ["unplaced"]})]
    if not first.address.text:
        fault = f"the address{whose} is blank. Fill it in"
    elif first.alternatives:
        best = [own.text for own in first.alternatives if own.penalty == first.alternatives[0].penalty]
        fault = f"the address {address}{whose} has several equally good matches: {listed(best, 4)}. "
        fault += "Add its town or postcode, pick one on the page"
        remedies += rows.remedies
    else:
        fault = f"the address {address}{whose} was not found{f' in {geocoder.name}' if geocoder else ''}. "
        fault += "Correct it, pick its place on the page"
    names = listed([own.label for own in unplaced])
    fault += f", or give its coordinates; leave_out='unplaced' drops the rows with no place: {names}"
    return rows.error(fault, first.row, rows.column, *remedies)


def _notices(rows: list[RowMatch], geocoder: Geocoder | None) -> list[str]:
    placed = [(own, own.chosen) for own in rows if own.chosen]
    doubtful = [(own, match) for own, match in placed if match.doubt]
    picked = sum(own.is_picked for own in rows)
    counts = {"sure": len(placed) - len(doubtful) - picked, "doubtful": len(doubtful), "picked by you": picked}
    counts["with no place"] = len(rows) - len(placed)
    summary = ", ".join(f"{count:,} {words}" for words, count in counts.items() if count)
    where = f" in {geocoder.name} ({CREDIT})" if geocoder else ""
    notices = [f"Addresses were looked up{where}: {summary}."]
    for own, match in doubtful[:_MOST_NOTICES]:
        typed = "" if own.address.text == own.label else f", {shortened(own.address.text, _LONGEST_ADDRESS)}"
        notices.append(
            f"{DOUBTFUL}{own.label!r}{typed}. It was placed at the {match.level} {match.text}. {match.doubt}"
        )
    if others := [own.label for own, _ in doubtful[_MOST_NOTICES:]]:
        notices.append(f"{DOUBTFUL}{listed(others, len(others))} too. The column {MATCH_COLUMN!r} says why.")
    return notices
