"""VROOM requests, orienteering courses, and the additions that programs make to GPX and KML."""

import json

import pytest

import pctsp
from tests.formats.helpers import archive, refusal, told

DURATIONS = [[0, 10, 20, 30], [11, 0, 12, 25], [21, 13, 0, 14], [31, 26, 15, 0]]


def request(vehicle=None, job=None, **others):
    """From row 3 to row 0, by way of jobs in rows 2 and 1. The arguments change the vehicle and the first job."""
    vehicle = {"id": 1, "start_index": 3, "end_index": 0} | (vehicle or {})
    data = {
        "vehicles": [{key: value for key, value in vehicle.items() if value is not None}],
        "jobs": [{"id": 7, "location_index": 2} | (job or {}), {"id": 8, "location_index": 1, "description": "Mill"}],
        "matrices": {"car": {"durations": DURATIONS}},
    }
    return json.dumps(data | others).encode()


def test_a_vroom_request_is_a_tour_of_its_jobs():
    instance = pctsp.read(request(job={"service": 5, "setup": 2}))
    assert (instance.labels, instance.end, instance.required) == (("Start", "7", "Mill", "End"), 3, (0, 1, 2, 3))
    parts = pctsp.evaluate(instance, [0, 1, 2, 3])
    assert (parts.objective, parts.length, instance.units["distance"]) == (15 + 13 + 11, 39 + 7, "s")


@pytest.mark.parametrize(("end", "expected", "travel"), [(3, None, 15 + 13 + 25), (None, "any", 15 + 13)])
def test_a_vehicle_returns_or_ends_anywhere(end, expected, travel):
    instance = pctsp.read(request({"end_index": end}))
    assert (instance.size, instance.end, pctsp.evaluate(instance, [0, 1, 2]).travel) == (3, expected, travel)


@pytest.mark.parametrize(
    "text",
    [
        request({"capacity": [5], "max_tasks": 2, "time_window": [0, 9000]}, {"delivery": [5], "priority": 3}),
        request({"time_window": [1000, 9000], "skills": [1]}, {"time_windows": [[0, 5], [900, 2000]], "skills": [1]}),
        request({"start_index": 3.0}, {"location_index": "2"}),
        request(matrices=None, matrix=DURATIONS),
        request({"profile": "bike"}, matrices={"car": {"durations": [[0]]}, "bike": {"durations": DURATIONS}}),
    ],
    ids=range(5),
)
def test_rules_that_cannot_bind_change_nothing(text):
    assert pctsp.read(text) == pctsp.read(request())


def test_a_short_shift_is_the_budget_and_a_missing_skill_forbids_a_job():
    instance = pctsp.read(request({"time_window": [100, 140], "speed_factor": 2}, {"service": 30, "skills": [4]}))
    assert (instance.budget, instance.objective, instance.prizes.tolist()) == (40, "prize", [0, 1, 1, 0])
    assert (instance.forbidden, instance.costs[0, 1]) == ((1,), 7.5)


def loaded(vehicle, *jobs):
    data = json.loads(request(vehicle))
    return json.dumps(data | {"jobs": [job | more for job, more in zip(data["jobs"], jobs, strict=True)]}).encode()


@pytest.mark.parametrize(
    ("vehicle", "first", "second", "tour"),
    [
        ({"max_tasks": 1}, {}, {}, [0, 2, 3]),
        ({"capacity": [5]}, {"delivery": [3]}, {"amount": [3]}, [0, 2, 3]),
        ({"capacity": [9, 4]}, {"pickup": [1, 4]}, {"pickup": [1, 5]}, [0, 1, 3]),
        ({"capacity": [5]}, {"delivery": [5], "pickup": [4]}, {"delivery": [6], "pickup": [1]}, [0, 1, 3]),
    ],
)
def test_a_capacity_or_a_number_of_tasks_is_a_limit(vehicle, first, second, tour):
    instance = pctsp.read(loaded(vehicle, first | {"priority": 1}, second | {"priority": 2}))
    assert (len(instance.limits), pctsp.solve(instance).tour) == (1, tour)


def test_a_request_without_a_matrix_has_longitude_first():
    jobs = [{"id": 1, "location": [8, 48]}]
    instance = pctsp.read(json.dumps({"vehicles": [{"start": [8, 47], "end": [8, 47]}], "jobs": jobs}).encode())
    assert (instance.coordinates.tolist(), instance.closed) == ([[47, 8], [48, 8]], True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (request(vehicles=[{"start_index": 0}] * 2), "several vehicles are not supported"),
        (request(job={"time_windows": [[20]]}), "documented fields"),
        (loaded({"capacity": [4]}, {"pickup": [3]}, {"delivery": [3]}), "capacities that depend on the order"),
        (request({"breaks": [{"time_windows": [[0, 5], [9, 12]]}]}), "such breaks are not supported"),
        (request({"max_tasks": "few"}), "documented fields"),
        (request({"max_distance": 100}), "max_distance"),
        (request({"max_travel_time": 40}, {"service": 5}), "max_travel_time"),
        (request({"start_index": None}), "no start"),
        (request(shipments=[{"pickup": {}, "delivery": {}}]), "shipments"),
        (request(job={"location_index": -1}), "the index -1, but 4 rows"),
        (request(job={"service": "long"}), "documented fields"),
    ],
    ids=range(11),
)
def test_a_request_that_we_cannot_keep_is_refused_by_name(text, words):
    assert ("VROOM" in refusal(text), words in refusal(text)) == (True, True)


def course_data(*courses, on_earth=True):
    places = {"S": (0, 0), "31": (3, 4), "32": (0, 8), "33": (5, 5), "F": (1, 0)}
    position = '<Position lat="58.0{1}" lng="14.0{0}"/>' if on_earth else '<MapPosition x="{0}" y="{1}" unit="mm"/>'
    controls = "".join(f"<Control><Id>{key}</Id>{position.format(*at)}</Control>" for key, at in places.items())
    race = f"<RaceCourseData><Map><Scale>10000</Scale></Map>{controls}{''.join(courses)}</RaceCourseData>"
    return f'<CourseData xmlns="http://www.orienteering.org/datastandard/3.0">{race}</CourseData>\n'


def course(name, scores):
    entries = [("Start", "S", None), *(("Control", key, score) for key, score in scores.items()), ("Finish", "F", None)]
    body = "".join(
        f'<CourseControl type="{kind}"><Control>{key}</Control>{f"<Score>{score}</Score>" if score else ""}'
        "</CourseControl>"
        for kind, key, score in entries
    )
    return f"<Course><Name>{name}</Name>{body}</Course>"


def test_a_score_course_runs_from_its_start_to_its_finish():
    text = course_data(course("Line", {33: None}), course("Score", {32: 20, 31: 50}), course("Short", {33: 10}))
    instance = pctsp.read(text, budget="3 km")
    assert (instance.labels, instance.prizes.tolist()) == (("S", "32", "31", "F"), [0, 20, 50, 0])
    assert (instance.depot, instance.end, instance.budget, instance.objective) == (0, 3, 3, "prize")
    assert instance.coordinates[2].tolist() == [58.04, 14.03]
    assert "'Short'" in told(instance)
    assert pctsp.read(text, sheet="Short").labels == ("S", "33", "F")


def test_a_course_on_a_map_is_measured_by_its_scale():
    instance = pctsp.read(course_data(course("Line", {31: None, 32: None}), on_earth=False), budget="1 km")
    assert (instance.costs[0, 1], instance.budget) == (50, 1000)
    assert "order of the controls is not kept" in told(instance)


def test_a_course_with_an_unknown_control_is_refused():
    assert "the control '99'" in refusal(course_data(course("Score", {99: 5})))


def test_a_gpx_extension_never_replaces_a_field_of_the_waypoint():
    extension = "<x:name>Group</x:name><x:desc>Theirs</x:desc><x:lat>9</x:lat><x:prize>4</x:prize>"
    points = "".join(
        f'<wpt lat="{at}" lon="2"><name>{name}</name><desc>Ours</desc><extensions>{extension}</extensions></wpt>'
        for at, name in enumerate(["Mill", "Farm"], 1)
    )
    instance = pctsp.read(f'<gpx xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="x">{points}</gpx>\n')
    assert (instance.labels, instance.prizes.tolist()) == (("Mill", "Farm"), [4, 4])
    assert (instance.coordinates.tolist(), instance.columns["description"]) == ([[1, 2], [2, 2]], ("Ours", "Ours"))
    assert instance.columns["other name"] == ("Group", "Group")


def kml(*names):
    data = '<ExtendedData><Data name="Name"><value>Layer {0}</value></Data></ExtendedData>'
    placemarks = "".join(
        f"<Placemark><name>{name}</name><x:name>Author</x:name>{data.format(at)}"
        f"<Point><coordinates>2,{at}</coordinates></Point></Placemark>"
        for at, name in enumerate(names, 1)
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:x="x"><Document>{placemarks}</Document></kml>\n'


@pytest.mark.parametrize(
    "members",
    [
        {"legend.kml": kml("A", "B"), "doc.kml": kml("Mill", "Farm")},
        {"files/doc.kml": kml("A", "B"), "Doc.KML": kml("Mill", "Farm")},
        {"files/a.kml": kml("A", "B"), "._trip.kml": "\0", "trip.kml": kml("Mill", "Farm")},
        {"doc.kml": "<kml><NetworkLink/></kml>", "files/a.kml": kml("Mill", "Farm")},
    ],
    ids=range(4),
)
def test_a_kmz_opens_its_main_document_with_the_placemarks_own_names(members):
    assert pctsp.read(archive(**members)).labels == ("Mill", "Farm")
