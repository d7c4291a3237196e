import contextlib

import pytest

import pctsp
from pctsp.classroom.challenge import Challenge
from pctsp.classroom.store import ClassroomStore


@pytest.fixture
def store(tmp_path):
    with contextlib.closing(ClassroomStore(tmp_path / "classroom.sqlite")) as store:
        yield store


@pytest.fixture(scope="session")
def rectangle():
    """The best tour is A B C D, at 14 + 6. A C B costs 12 + 12, and A C D as much."""
    points = [(0, 0), (3, 0), (3, 4), (0, 4), (40, 40)]
    instance = pctsp.Instance(
        coordinates=points, prizes=[0, 2, 3, 4, 1], penalties=6, min_prize=5, labels=list("ABCDE"), name="Rectangle"
    )
    return instance, pctsp.solve(instance, time_limit=60)


@pytest.fixture
def challenge(store, rectangle):
    return Challenge.open(store, "teacher", *rectangle)
