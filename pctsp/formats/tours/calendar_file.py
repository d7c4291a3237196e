"""An itinerary's visits as an iCalendar file (RFC 5545)."""

import datetime
import json
import re
import uuid
from collections import Counter
from itertools import pairwise
from typing import Any

from icalendar import Calendar, Event, vText

from pctsp.formats.tours.contacts import Contact, contacts_of, printable
from pctsp.formats.tours.itinerary import HOURS, LATENESS, Itinerary
from pctsp.formats.tours.navigation import Navigation
from pctsp.formats.tours.time_zones import moment, time_zone
from pctsp.formats.tours.timetable import minutes_text, slack_sentence
from pctsp.problem.errors import InputError

_UID_NAMESPACE = uuid.UUID("6f0d3c1e-52b7-4a8e-9d14-7b3a5e2c90f6")
# A calendar replaces an event only with one of a higher SEQUENCE, so that counts the seconds from here to the export.
_FIRST_SEQUENCE = datetime.datetime(2025, 1, 1, tzinfo=datetime.UTC)
_TAG_OPENING = re.compile(r"<(?=[A-Za-z/!?])")


class _Text(vText):
    """Text that reads back as it is. The library alone would take a backslash before an N for a line break."""

    def to_ical(self) -> bytes:
        return b"".join(vText(piece).to_ical() for piece in re.split(r"(?<=\\)(?=N)", printable(str(self))))


def itinerary_calendar(itinerary: Itinerary, tour: list[int]) -> bytes:
    """One event for each visit that is still to be made. The instance must have a date and a clock."""
    instance = itinerary.instance
    zone, contacts, navigation = time_zone(instance), contacts_of(instance), Navigation(instance, tour)
    now, uids = datetime.datetime.now(datetime.UTC).replace(microsecond=0), _uids(itinerary)
    calendar = Calendar()
    calendar.add("prodid", "-//pctsp//itinerary//EN")
    calendar.add("version", "2.0")
    for day in itinerary.by_day:
        for before, stop in pairwise(day.stops):
            node = stop["node"]
            if node == instance.depot or day.is_done(stop):
                continue
            event = Event()
            event.add("uid", f"{uids[node]}-{day.day + 1}" if node == instance.fixed_end else uids[node])
            event.add("dtstamp", now)
            event.add("sequence", max(0, int((now - _FIRST_SEQUENCE).total_seconds())))
            begin, end = (moment(instance, day.day, stop[key], zone) for key in ("begin", "departure"))
            event.add("dtstart", begin)
            if end > begin:  # an event with no end takes no time
                event.add("dtend", end)
            event.add("summary", _Text(stop["name"]))
            _add_place(event, day, stop, contacts[node])
            if link := navigation.google_link(node):
                event.add("url", link)
            event.add("description", _Text(_description(day, before, stop, contacts[node], link)))
            calendar.add_component(event)
    if not calendar.events:
        raise InputError("The tour has no visit left to put in a calendar.")
    _add_time_zone(calendar)
    return calendar.to_ical()


def _uids(itinerary: Itinerary) -> list[str]:
    """One for each node. It stays the same when a visit moves to another time or day, or other nodes come and go."""
    instance, uids = itinerary.instance, []
    namesakes: Counter[str] = Counter()
    for label in instance.labels:
        namesakes[label] += 1
        identity = json.dumps([instance.name, instance.date, label, namesakes[label]])
        uids.append(str(uuid.uuid5(_UID_NAMESPACE, identity)))
    return uids


def _add_place(event: Event, day: Itinerary, stop: dict[str, Any], contact: Contact) -> None:
    location = contact.address
    if day.instance.geographic:
        latitude, longitude = round(stop["latitude"], 6), round((stop["longitude"] + 180) % 360 - 180, 6)
        event.add("geo", (latitude, longitude))
        location = location or f"{latitude:.6f}, {longitude:.6f}"
    if location:
        event.add("location", _Text(location))


def _description(day: Itinerary, before: dict[str, Any], stop: dict[str, Any], contact: Contact, link: str) -> str:
    units = day.instance.shown_units
    lines = [
        f"Leave {before['name']} at {units.clock_text(before['departure'])}",
        *(f"Break {text}" for text in stop["breaks"]),
        f"Arrive at {units.clock_text(stop['arrival'])}",
    ]
    if stop["wait"]:
        lines.append(f"Wait {minutes_text(units, stop['wait'])}")
    if day.instance.windows and stop[HOURS.key]:
        lines.append(f"Hours: {stop[HOURS.key]}")
    if stop[LATENESS.key]:
        lines.append(f"Not on time: {stop[LATENESS.key]}")
    elif stop["slack"] is not None:
        lines.append(slack_sentence(units, stop["slack"]))
    if stop["prize"]:
        lines.append(f"Prize: {units.money_text(stop['prize'])}")
    lines += [f"{header}: {cell}" for header, cell in (contact.phones | contact.others).items()]
    if link:
        lines.append(f"Directions in Google Maps: {link}")
    # Some calendars read a description as HTML. An invisible joiner keeps a user's text from opening a tag.
    return _TAG_OPENING.sub("<\u2060", "\n".join(lines))


def _add_time_zone(calendar: Calendar) -> None:
    """Defines the zone that the events name, for the years around them."""
    years = [event.start.year for event in calendar.events]
    if not datetime.MINYEAR + 1 < min(years) <= max(years) < datetime.MAXYEAR - 2:
        raise InputError(f"A calendar cannot hold a trip in the year {years[0]}.")
    calendar.add_missing_timezones(datetime.date(min(years) - 1, 1, 1), datetime.date(max(years) + 2, 1, 1))
