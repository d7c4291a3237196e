"""A challenge on a day with hours."""

import contextlib

import pytest

import pctsp
from pctsp.classroom import student_view
from pctsp.classroom.challenge import Challenge, obstacle
from pctsp.classroom.store import ClassroomStore
from pctsp.lessons.course import TOPICS
from tests.days import DAY
from tests.three_days import TRIP


def test_a_challenge_shows_the_hours_and_keeps_them(tmp_path):
    with contextlib.closing(ClassroomStore(tmp_path / "class.sqlite")) as store:
        challenge = Challenge.open(store, "teacher", DAY, pctsp.solve(DAY))
        assert "begin at 10:00" in student_view.description(challenge)["nodes"][1]["offer"]
        told = student_view.assessment(challenge.instance, [1])
        assert "Times: Mill at 10:00, back at 11:30." in told["sum"]
        assert told["onward"][3:6] == ["30 min, visit at 11:30", *["30 min, not in its hours"] * 2]
        with pytest.raises(pctsp.InputError, match="Mill begins at 10:15"):
            challenge.hand_in("the secret of a student", "Ada", [2, 1])
        assert challenge.hand_in("the secret of a student", "Ada", [1, 2, 3])


def test_the_challenge_and_every_lesson_refuse_several_days_and_stops_made_by_name():
    for instance, rule in ((TRIP, " days"), (DAY.replace(done=[1]), "stops that have been made")):
        assert rule in obstacle(instance)
        assert all(rule in topic.obstacle(instance) for topic in TOPICS.values())
