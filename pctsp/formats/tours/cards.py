"""One day of an itinerary as HTML cards: one for each stop and each break, with the legs between them."""

import math
from typing import Any

from pctsp.formats.tours.contacts import Contact, phone_numbers, printable
from pctsp.formats.tours.itinerary import HOURS, LATENESS, Itinerary
from pctsp.formats.tours.navigation import Navigation
from pctsp.formats.tours.timetable import has_timetable, minutes_text, slack_sentence, span_text
from pctsp.html_table import Content, Html, element

Row = dict[str, Any]

HERE = "here"  # the id of the card from which a trip under way goes on
_SHORTEST_LEG = 0.1  # in kilometres or miles, which are shown to a tenth
_TOTALS = ("collected", "total_distance", "travel")


def day_cards(day: Itinerary, nodes: list[int], contacts: list[Contact], navigation: Navigation) -> Html:
    """`nodes` is the day's tour."""
    leg_times = [0, *day.instance.leg_times(nodes).tolist()]
    items, breaks = [], []
    for row in day.rows:
        if "stop" not in row:
            breaks.append(_break_card(day, row))
            continue
        leg = _leg(day, row, leg_times[row["stop"]]) if row["stop"] else ""
        card = _stop_card(day, row, contacts[row["node"]], navigation)
        items.append(element("li", leg, breaks, card, class_="made" if day.is_done(row) else ""))
        breaks = []
    return element("ol", items, class_="stops")


def outside_link(words: Content, address: str, class_: str = "") -> Html:
    return element("a", words, href=address, class_=class_, target="_blank", rel="noopener noreferrer")


def text(words: str) -> Html:
    """A user's words, set apart so that their direction of writing does not reorder what stands beside them."""
    return element("bdi", printable(words))


def _leg(day: Itinerary, stop: Row, time: float) -> Html:
    units, distance = day.instance.shown_units, stop["distance"]
    if not math.isfinite(distance):
        return element("p", "No connection", class_="leg")
    parts: list[Content] = [minutes_text(units, time)] if units.length_is_time else []
    if units.distance in ("km", "mi"):
        shown = units.distance_text(max(round(distance, 1), _SHORTEST_LEG))
        parts.append(f"under {shown}" if distance < _SHORTEST_LEG else shown)
    elif not parts or units.distance != units.length:
        parts.append(f"{'' if units.distance else 'Distance '}{units.distance_text(distance)}")
    parts += [f"costs {day.text(column, stop)}" for column in day.columns if column.key == "leg"]
    if stop["via"]:
        parts.append(["via ", text(stop["via"])])
    return element("p", _dotted(parts), class_="leg")


def _break_card(day: Itinerary, row: Row) -> Html:
    when = span_text(day.instance.shown_units, row["begin"], row["departure"])
    return element("p", element("b", when), " ", text(row["name"]), class_="break")


def _stop_card(day: Itinerary, stop: Row, contact: Contact, navigation: Navigation) -> Html:
    is_depot = stop["node"] == day.instance.depot
    sign = element("span", "" if is_depot else str(stop["stop"]), class_="number depot" if is_depot else "number")
    head = [element("p", _time(day, stop), class_="time"), element("h3", text(stop["name"]))]
    reach = [element("p", text(contact.address))] if contact.address else []
    reach += [element("p", f"{header}: ", _with_tel_links(cell)) for header, cell in contact.phones.items()]
    is_late = has_timetable(day.instance) and stop[LATENESS.key]
    late = element("p", f"Not on time: {stop[LATENESS.key]}", class_="late") if is_late else ""
    others = (
        [] if is_depot and stop["stop"] else [[text(name), ": ", text(cell)] for name, cell in contact.others.items()]
    )
    notes = [element("p", _dotted(facts), class_="facts") for facts in (_facts(day, stop), others) if facts]
    links = "" if day.is_done(stop) else _links(navigation, stop["node"])
    parts = [
        element("header", head),
        element("div", reach, class_="reach"),
        element("div", late, notes, class_="notes"),
    ]
    return element("article", sign, parts, links, id=HERE if _is_here(day, stop) else "")


def _is_here(day: Itinerary, stop: Row) -> bool:
    """Whether a trip under way goes on from this stop."""
    instance = day.instance
    return instance.is_under_way and day.day == instance.today and stop["stop"] == len(instance.made_on(day.day)) - 1


def _time(day: Itinerary, stop: Row) -> str:
    """When the visit is. The times of a stop that has been made are estimates, and are not shown."""
    instance, units = day.instance, day.instance.shown_units
    if day.is_done(stop):
        return (
            f"Done · go on from here at {units.clock_text(stop['departure'])}"
            if _is_here(day, stop) and instance.on_clock
            else "Done"
        )
    if not stop["stop"]:
        return f"Leave at {units.clock_text(stop['departure'])}" if instance.on_clock else "Start"
    is_return = stop["node"] == instance.depot
    if not math.isfinite(stop["arrival"]):
        return "Never reached"
    if instance.on_clock:
        begin = units.clock_text(stop["begin"])
        if is_return or begin == units.clock_text(stop["departure"]):
            return f"Back at {begin}" if is_return else begin
        return span_text(units, stop["begin"], stop["departure"])
    if any(column.key == "arrival" for column in day.columns):
        return f"{'Back after' if is_return else 'After'} {units.length_text(stop['arrival'])}"
    return "Return" if is_return else ""


def _facts(day: Itinerary, stop: Row) -> list[Content]:
    """What the plan says of a stop besides its time. A day on the clock is read on the way, so it has no totals."""
    instance, units = day.instance, day.instance.shown_units
    facts: list[Content] = []
    if has_timetable(instance) and not day.is_done(stop):
        if stop["wait"] and units.clock_text(stop["arrival"]) != units.clock_text(stop["begin"]):
            facts.append(f"Arrive at {units.clock_text(stop['arrival'])}, wait {minutes_text(units, stop['wait'])}")
        if instance.windows and stop.get(HOURS.key):
            facts.append(f"Hours: {stop[HOURS.key]}")
        if stop["slack"] is not None:
            facts.append(slack_sentence(units, stop["slack"]))
    if stop["service"] and not instance.on_clock:
        facts.append(f"At the stop: {units.length_text(stop['service'])}")
    if stop["prize"]:
        facts.append(f"Prize: {units.money_text(stop['prize'])}")
    if stop["stop"] and not instance.on_clock:
        facts += [f"{column.title}: {day.text(column, stop)}" for column in day.columns if column.key in _TOTALS]
    return facts


def _links(navigation: Navigation, node: int) -> Content:
    """The style sheet shows the link to Apple Maps on an iPhone, and the `geo:` link on other phones."""
    if not (google := navigation.google_link(node)):
        return ""
    links = [
        outside_link("Navigate", google, "button"),
        outside_link("Apple Maps", navigation.apple_link(node), "apple"),
        element("a", "Other map app", href=navigation.geo_link(node), class_="geo"),
    ]
    return element("p", links, class_="links")


def _with_tel_links(cell: str) -> Html:
    cell, done = printable(cell), 0
    pieces: list[Content] = []
    for start, end, link in phone_numbers(cell):
        pieces += [cell[done:start], element("a", cell[start:end], href=link, class_="phone")]
        done = end
    return element("bdi", pieces, cell[done:])


def _dotted(parts: list[Content] | list[list[str]]) -> list[Content]:
    """A line breaks between the parts, and within one only if that is longer than the line."""
    return [[element("span", part, " ·" if number < len(parts) else ""), " "] for number, part in enumerate(parts, 1)]
