"""`write_tour`: a result to a file, in the format that its name asks for."""

import json
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pctsp.formats.tours.geography import itinerary_geojson, itinerary_gpx
from pctsp.formats.tours.itinerary import DATE, DAY, DONE, Itinerary, build_itinerary, is_trip
from pctsp.formats.tours.printable import itinerary_html
from pctsp.formats.tours.spreadsheets import itinerary_csv, itinerary_workbook, with_clock_texts
from pctsp.formats.tours.time_zones import why_no_moments
from pctsp.formats.tsplib.writer import write_tsplib_tour
from pctsp.formats.writing import format_for, save
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance, from_depot
from pctsp.problem.result import Result, Status
from pctsp.streets.shapes import fetch_shapes

FORMAT = "pctsp-result"
VERSION = 1
VERSION_ON_CLOCK = 2  # adds the schedule, the itinerary in clock times, and the reasons for the nodes left out
_ITINERARY_KEYS = ("arrival", "begin", "departure", "hours")


def tour_csv(instance: AnyInstance, result: Result) -> str:
    return itinerary_csv(_itinerary(instance, result))


def tour_workbook(instance: AnyInstance, result: Result) -> bytes:
    return itinerary_workbook(_itinerary(instance, result), _tour(result), result.verdict)


def tour_html(instance: AnyInstance, result: Result) -> str:
    return itinerary_html(_itinerary(instance, result), _tour(result), result.verdict)


def tour_calendar(instance: AnyInstance, result: Result) -> bytes:
    from pctsp.formats.tours.calendar_file import itinerary_calendar

    return itinerary_calendar(_itinerary(instance, result), _tour(result))


def tour_gpx(instance: AnyInstance, result: Result) -> str:
    return itinerary_gpx(_itinerary(instance, result))


def tour_geojson(instance: AnyInstance, result: Result) -> str:
    return itinerary_geojson(_itinerary(instance, result))


def tour_json(instance: AnyInstance, result: Result) -> str:
    """The result's fields, and the tour in the file's own labels. Only a trip has `length`, `closed` and `units`."""
    labels = None if result.tour is None else [instance.labels[node] for node in result.tour]
    head = {"format": FORMAT, "version": VERSION, "instance": instance.name, "problem": instance.problem}
    if instance.on_clock and result.tour is not None:
        result = replace(result, schedule=instance.schedule_of(result.tour))  # one that was built by hand has none
    fields = head | {"labels": labels} | result.to_dict()
    if is_trip(instance):
        fields |= {"closed": instance.closed, "units": instance.units}
    else:
        del fields["length"]
    if "schedule" in fields or (result.tour is not None and (instance.days > 1 or instance.is_under_way)):
        fields |= {"version": VERSION_ON_CLOCK, "date": instance.date} | _day_in_words(_itinerary(instance, result))
    lines = ",\n".join(f'  "{key}": {json.dumps(value, default=_as_python)}' for key, value in fields.items())
    return f"{{\n{lines}\n}}\n"


def _day_in_words(itinerary: Itinerary) -> dict[str, Any]:
    rows = (with_clock_texts(itinerary, row) for row in itinerary.rows)
    keys = [column.key for column in itinerary.columns if column in (DAY, DATE, DONE)]
    keys += ["stop", "name", *_ITINERARY_KEYS]
    return {
        "itinerary": [{key: row[key] for key in keys if key in row} for row in rows],
        "left_out": [{key: row[key] for key in ("node", "name", "reason")} for row in itinerary.left_out],
    }


def tour_tsplib(instance: AnyInstance, result: Result) -> str:
    comment = f"Objective {result.objective}, {result.status}"
    return write_tsplib_tour(instance, _tour(result), comment if instance.closed else f"{comment}, with no return")


class TourFormat(NamedTuple):
    name: str  # and the file's suffix
    title: str
    media_type: str
    content: Callable[[AnyInstance, Result], str | bytes]
    needs_degrees: bool = False
    needs_date: bool = False

    def why_unsuited(self, instance: AnyInstance) -> str:
        """Empty where the instance has all that this format needs."""
        if self.needs_degrees and not instance.geographic:
            return f"{self.title} holds latitudes and longitudes, and this instance has none."
        if self.needs_date and (lack := why_no_moments(instance)):
            return f"A calendar needs a date and times of day, and {lack}."
        return ""

    def suits(self, instance: AnyInstance) -> bool:
        return not self.why_unsuited(instance)

    def check(self, instance: AnyInstance) -> None:
        if reason := self.why_unsuited(instance):
            raise InputError(reason)

    def data(self, instance: AnyInstance, result: Result) -> bytes:
        self.check(instance)
        content = self.content(instance, result)
        return content if isinstance(content, bytes) else content.encode(errors="replace")


SHEET = TourFormat("html", "Sheet to print", "text/html", tour_html)
CALENDAR = TourFormat("ics", "Calendar", "text/calendar", tour_calendar, needs_date=True)
# The files beside the itinerary's table. The calendar is offered with the other ways to a phone.
EXPORTS = (
    SHEET,
    TourFormat("csv", "CSV", "text/csv", tour_csv),
    TourFormat("xlsx", "Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", tour_workbook),
    TourFormat("gpx", "GPX", "application/gpx+xml", tour_gpx, needs_degrees=True),
    TourFormat("geojson", "GeoJSON", "application/geo+json", tour_geojson, needs_degrees=True),
    TourFormat("json", "JSON", "application/json", tour_json),
    TourFormat("tour", "TSPLIB tour", "text/plain", tour_tsplib),
)


def tour_format_for(path: str | os.PathLike[str], format: str | None = None) -> TourFormat:
    formats = {entry.name: entry for entry in (*EXPORTS, CALENDAR)}
    return formats[format_for(path, format, {name: (f".{name}",) for name in formats})]


def write_tour(instance: AnyInstance, result: Result, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Saves a result's tour.

    Args:
        instance: The instance that was solved.
        result: Its result.
        path: The file to write. Its suffix chooses the format, and a final `.gz` compresses it.
        format: In place of the suffix: `"html"` (a sheet for a phone or to print), `"csv"`, `"xlsx"`, `"gpx"` or
            `"geojson"` for the itinerary, `"ics"` for the visits as a calendar, `"json"` for every field of the result,
            or `"tour"` for TSPLIB's format.

    Raises:
        InputError: There is no tour, the format is unknown, the instance lacks what it needs (latitudes and
            longitudes, or a date and a clock), or the file cannot be written. An earlier file of that name is then left
            as it was.

    Example:
        >>> instance = pctsp.load_sample("brazil")
        >>> pctsp.write_tour(instance, pctsp.solve(instance), "trip.gpx")
    """
    chosen = tour_format_for(path, format)
    if instance.streets is not None and result.tour is not None:
        fetch_shapes(instance, from_depot(instance, result.tour, "the result's tour"))
    save(path, chosen.data(instance, result))


def _itinerary(instance: AnyInstance, result: Result) -> Itinerary:
    return build_itinerary(instance, _tour(result), proven=result.status == Status.OPTIMAL)


def _tour(result: Result) -> list[int]:
    if result.tour is None:
        raise InputError("There is no tour to write.")
    return result.tour


def _as_python(value: np.generic | np.ndarray) -> Any:
    return value.tolist()
