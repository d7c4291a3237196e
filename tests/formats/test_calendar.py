"""The calendar file, read back by another library than wrote it, and the times and days in GPX and GeoJSON."""

import datetime
import json

import gpxpy
import pytest
import vobject

import pctsp
from tests.phone import AWKWARD, TOUR, TRIP, UNDER_WAY, nodes_in, saved


@pytest.fixture
def events(tmp_path):
    def read(instance=TRIP, tour=TOUR):
        calendar = vobject.readOne(saved(tmp_path, "ics", instance, tour), validate=True)
        return {event.summary.value: event for event in calendar.vevent_list}

    return read


def times(event):
    return event.dtstart.value.isoformat(timespec="minutes"), f"{event.dtend.value:%H:%M}"


def test_each_visit_is_an_event_in_the_local_time_of_the_depot(events):
    found = events()
    assert list(found) == list("ABCDEFGH")
    assert times(found["A"]) == ("2027-03-27T09:15+01:00", "09:45")
    assert times(found["B"]) == ("2027-03-27T11:00+01:00", "11:30")
    assert times(found["G"]) == ("2027-03-28T09:15+02:00", "09:45")
    assert (found["B"].location.value, nodes_in(found["B"].url.value)) == ("3 rue Haute, Paris", [2])
    assert [float(degrees) for degrees in found["B"].geo.value.split(";")] == [48.86, 2.36]
    lines = found["B"].description.value.split("\n")
    assert {"Leave A at 09:45", "Arrive at 10:00", "Wait 1 h", "Tel.: 01 99 00 00 02"} <= set(lines)


def test_the_file_defines_the_zone_that_it_names(tmp_path):
    """Under a name that no parser knows, only the file's own definition can give the offsets."""
    found = vobject.readOne(saved(tmp_path, "ics").replace("Europe/Paris", "Elsewhere")).vevent_list
    assert [event.dtstart.value.utcoffset().seconds // 3600 for event in found] == 6 * [1] + 2 * [2]


def test_without_geography_the_times_have_no_zone(events):
    visit = events(TRIP.replace(costs=TRIP.costs, coordinates=None, metric="euclidean"))["A"]
    assert times(visit) == ("2027-03-27T09:15", "09:45")


def test_a_visit_after_midnight_is_on_the_next_date_and_one_of_no_length_has_no_end(events):
    night = TRIP.replace(days=1, start_time=23.9, service=0, windows=None, breaks=())
    visit = events(night, [0, 1])["A"]
    assert (f"{visit.dtstart.value:%d %H:%M}", "dtend" in visit.contents) == ("28 00:09", False)


def test_a_visit_keeps_its_uid_when_the_plan_changes(events):
    def uids(*plan):
        return {name: event.uid.value for name, event in events(*plan).items()}

    first = uids()
    assert len(set(first.values())) == 8
    assert uids(TRIP.replace(start_time=8), [0, 8, 7, 0, 1]) == {name: first[name] for name in "HGA"}
    assert uids(UNDER_WAY) == {name: first[name] for name in "CDEFGH"}
    assert not set(uids(TRIP.replace(date="2027-04-03")).values()) & set(first.values())


def test_namesakes_and_each_days_fixed_end_are_events_of_their_own(tmp_path):
    text = saved(tmp_path, "ics", TRIP.replace(labels=["Shop"] * 10, end=9), [0, 1, 2, 9, 0, 3, 9])
    assert len({event.uid.value for event in vobject.readOne(text).vevent_list}) == 5


def test_a_trip_under_way_goes_on_from_now(events):
    assert "Leave B at 11:45" in events(UNDER_WAY)["C"].description.value


def test_a_column_of_the_file_is_not_taken_for_a_part_of_the_plan(events, tmp_path):
    columns = {header: ["yes"] * 10 for header in ("done", "wait", "slack", "lateness", "date")}
    assert list(events(TRIP.replace(columns=columns))) == list("ABCDEFGH")
    page = saved(tmp_path, "html", pctsp.Instance(TRIP.costs, columns=columns), [0, 1])
    assert ('class="made"' in page, "Not on time" in page, "<bdi>slack</bdi>" in page) == (False, False, True)


def test_text_stays_text_in_every_field(events, tmp_path):
    texts = ["Hotel", *AWKWARD]
    instance = TRIP.replace(labels=texts, columns={"Address": texts, "Note": texts}, name=AWKWARD[1])
    found = events(instance, [*TOUR, 9])
    assert list(found) == AWKWARD
    for text, event in found.items():
        assert event.location.value == text.replace("\n", ", ")
        assert f"Note: {text}" in event.description.value.replace("\u2060", "")
        assert "<script" not in event.description.value
    assert max(map(len, (tmp_path / "tour.ics").read_bytes().split(b"\r\n"))) <= 75
    assert list(events(TRIP.replace(labels=["a\0\x1b\ud800\r\nb"] * 10), [0, 1, 0])) == ["a   \nb"]


@pytest.mark.parametrize(
    ("instance", "tour", "cause"),
    [
        (TRIP.replace(date=None), TOUR, "has no date"),
        (TRIP.replace(start_time=0, windows=None, breaks=()), TOUR, "has no start time"),
        (TRIP.replace(units={}), TOUR, "no unit of time"),
        (TRIP.replace(date="9999-12-30"), TOUR, "in the year 9999"),
        (pctsp.load_sample("shuttle"), [0, 1], "a TSPPP instance has neither"),
        (TRIP, [0, 0], "no visit left"),
    ],
)
def test_what_a_calendar_lacks_is_named(tmp_path, instance, tour, cause):
    with pytest.raises(pctsp.InputError, match=cause):
        saved(tmp_path, "ics", instance, tour)
    assert not list(tmp_path.glob("tour.*"))


def test_gpx_has_a_route_a_day_with_times_in_utc(tmp_path):
    text = saved(tmp_path, "gpx")
    gpx = gpxpy.parse(text)
    assert [route.name for route in gpx.routes] == ["Paris, Saturday 27 March", "Paris, Sunday 28 March"]
    assert [point.name for point in gpx.waypoints] == ["Hotel", *"ABCDEFGH"]
    assert gpx.routes[0].points[2].time == datetime.datetime(2027, 3, 27, 10, tzinfo=datetime.UTC)
    assert [f"{point.time:%d %H:%M}" for point in gpx.routes[1].points] == [
        "28 07:00",
        "28 07:15",
        "28 08:00",
        "28 08:45",
    ]
    assert "<time>2027-03-28T07:00:00Z</time>" in text


def test_gpx_has_no_time_that_is_not_known(tmp_path):
    assert "<time>" not in saved(tmp_path, "gpx", TRIP.replace(date=None))
    points = gpxpy.parse(saved(tmp_path, "gpx", UNDER_WAY)).routes[0].points
    assert [(point.time is None, "Done" in point.description) for point in points[2:4]] == [
        (True, True),
        (False, False),
    ]


def test_geojson_has_a_line_a_day(tmp_path):
    features = json.loads(saved(tmp_path, "geojson"))["features"]
    lines = [each for each in features if each["geometry"]["type"] == "LineString"]
    assert [(line["properties"]["date"], len(line["geometry"]["coordinates"])) for line in lines] == [
        ("2027-03-27", 8),
        ("2027-03-28", 4),
    ]
    days = {each["properties"]["name"]: each["properties"].get("day") for each in features}
    assert (days["F"], days["G"], days["I"]) == (1, 2, None)
