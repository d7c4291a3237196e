"""Orienteering courses in IOF XML 3.0, as one table for each course."""

import math
from typing import Any
from xml.etree.ElementTree import Element

from pctsp.formats.documents.records import record_grid
from pctsp.formats.source import Source, shortened
from pctsp.formats.tables.grid import Grid
from pctsp.formats.tables.names import distinct

_MILLIMETRES_IN_A_METRE = 1000
_NO_STOPS = ("CrossingPoint", "EndOfMarkedRoute")


def course_grids(source: Source, root: Element) -> list[Grid]:
    """The score courses if there are any, and otherwise all courses. Without a course, all controls are one."""
    races = root.findall("{*}RaceCourseData")
    if not races:
        raise source.error("this IOF file has no RaceCourseData; export the courses as IOF XML 3.0")
    courses = [(race, course) for race in races for course in race.findall("{*}Course")]
    courses = [pair for pair in courses if pair[1].find("{*}CourseControl/{*}Score") is not None] or courses
    if not courses:
        return [_grid(source, races[0], [(control, _id(control)) for control in _controls(races[0]).values()], None)]
    names = distinct([(course.findtext("{*}Name") or "").strip() or "Course" for _, course in courses])
    return [
        _grid(source, race, _stops(source, course, name), name)
        for (race, course), name in zip(courses, names, strict=True)
    ]


def _id(control: Element) -> str:
    return control.findtext("{*}Id", "").strip()


def _controls(race: Element) -> dict[str, Element]:
    return {_id(control): control for control in race.findall("{*}Control")}


def _stops(source: Source, course: Element, name: str) -> list[tuple[Element, str]]:
    """Each entry of the course, with the id of its control."""
    stops = []
    for entry in course.findall("{*}CourseControl"):
        ids = [(control.text or "").strip() for control in entry.findall("{*}Control")]
        if len(ids) != 1:
            fault = f"the IOF course {shortened(name)} has an entry with {len(ids)} controls"
            raise source.error(f"{fault}, and a choice of one among several is not supported")
        stops.append((entry, ids[0]))
    return stops


def _grid(source: Source, race: Element, stops: list[tuple[Element, str]], name: str | None) -> Grid:
    controls = _controls(race)
    for _, key in stops:
        if key not in controls:
            raise source.error(f"an IOF course names the control {shortened(key)}, which the file does not describe")
    notices = ["Read as an orienteering course in IOF XML. The file holds no time limit; give one as the budget."]
    places = _places(source, race, {key: controls[key] for _, key in stops}, notices)
    records: dict[str, dict[str, Any]] = {}
    is_ordered = False
    for entry, key in stops:
        kind = entry.get("type") or controls[key].get("type", "Control")
        if kind in _NO_STOPS:
            continue
        record = records.setdefault(key, {"name": key} | places[key])
        record |= {"Start": {"depot": "yes"}, "Finish": {"end": "yes"}}.get(kind, {})
        if (score := entry.findtext("{*}Score")) is not None:
            record["prize"] = score.strip()
        is_ordered |= kind == "Control" and score is None and entry.get("randomOrder") not in ("true", "1")
    if not records:
        raise source.error("this IOF file holds no controls")
    if any("prize" in record for record in records.values()):
        for record in records.values():
            record.setdefault("prize", "0" if record.keys() & {"depot", "end"} else "")
    elif is_ordered and name is not None:
        notices.append("The course has no scores. Its order of the controls is not kept: the shortest one is sought.")
    return record_grid(source, list(records.values()), "control", name, notices)


def _places(
    source: Source, race: Element, controls: dict[str, Element], notices: list[str]
) -> dict[str, dict[str, Any]]:
    """Latitudes and longitudes if every control has them, and otherwise metres from the positions on the map."""
    on_earth = {key: found for key, control in controls.items() if (found := control.find("{*}Position")) is not None}
    on_map = {key: found for key, control in controls.items() if (found := control.find("{*}MapPosition")) is not None}
    if len(on_earth) == len(controls):
        return {key: {"latitude": at.get("lat", ""), "longitude": at.get("lng", "")} for key, at in on_earth.items()}
    if len(on_map) < len(controls) or any(at.get("unit", "mm") != "mm" for at in on_map.values()):
        unplaced = next(key for key in controls if key not in on_earth)
        raise source.error(f"the IOF control {shortened(unplaced)} has no Position, nor have all a MapPosition in mm")
    try:
        metres = float(race.findtext("{*}Map/{*}Scale", "")) / _MILLIMETRES_IN_A_METRE
        places = {key: {axis: float(at.get(axis, "")) * metres for axis in "xy"} for key, at in on_map.items()}
    except ValueError:
        metres = math.nan
    if not metres > 0:
        raise source.error(
            "the IOF controls are placed only on the map, so the map's Scale and x and y must be numbers"
        )
    notices.append("The controls are placed by the map and its scale, so distances are in metres.")
    return {key: {f"{axis} (m)": value for axis, value in place.items()} for key, place in places.items()}
