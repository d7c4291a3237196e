"""Links and challenges of a trip on real streets, on a server that has no engine."""

import json

import pytest

import pctsp
from pctsp.classroom import student_view
from pctsp.classroom.challenge import Challenge
from pctsp.classroom.content import Content
from pctsp.classroom.standings import standings
from pctsp.lessons.course import TOPICS, lessons_for, tracer
from pctsp.lessons.topics.own_tour import attempt
from pctsp.plots.lessons.scene_map import lesson_map
from pctsp.streets.shapes import leg_shapes
from tests.on_streets import NEW_SHOP, lose_the_engine, town_trip


@pytest.fixture(scope="module")
def solved(town):
    trip = pctsp.edited(town_trip(town), [NEW_SHOP])
    return trip, pctsp.solve(trip)


@pytest.fixture(autouse=True)
def without_engine(solved, monkeypatch, tmp_path):
    lose_the_engine(monkeypatch, tmp_path)


@pytest.mark.parametrize("with_solution", [True, False])
def test_a_link_has_the_tables_and_has_the_ways_only_with_the_solution(store, solved, with_solution):
    trip, result = solved
    link = store.add("teacher", "instance", "Town", Content(trip, result if with_solution else None), with_solution)
    copy = store.content(link.code).instance
    assert (copy, copy.streets) == (trip, trip.streets)
    shapes = leg_shapes(copy, list(zip(result.tour, result.tour[1:], strict=False)))
    assert {shape is not None for shape in shapes} == {with_solution}


def test_a_challenge_sums_the_streets_and_tells_a_phone_nothing_of_the_solvers_ways(store, solved):
    challenge = Challenge.open(store, "teacher", *solved)
    told = student_view.description(challenge)
    assert told["noun"] == "stop"
    assert "by car on real streets (© OpenStreetMap contributors)" in told["caption"]
    assert "node" not in told["task"]
    assert "polyline" not in json.dumps(told)
    challenge.hand_in("the secret of a student", "Ada", [2])
    (standing,) = standings(challenge.instance, challenge.state().submissions)
    assert standing.score.distance == pytest.approx(2 * (0.8 + 0.6), rel=0.01)  # the straight line is 1 km each way


def test_the_first_lesson_takes_the_trip_and_the_others_say_why_not(solved):
    trip, _ = solved
    assert lessons_for(trip) == ["The problem"]
    assert "travel times from real streets" in TOPICS["model"].obstacle(trip)
    lesson = TOPICS["problem"].teach(trip, tracer(60))
    assert "speed" not in lesson.formulas["Budget"]
    notes = " ".join(note.text for note in lesson_map(lesson, attempt(lesson, [1]).scene).layout.annotations)
    assert "drawn straight" in notes
    assert "OpenStreetMap" in notes
