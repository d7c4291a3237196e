"""Budgets, service, ends, roads, units and travel by position: in the files that we write, and in `read`."""

from pathlib import Path

import numpy as np
import pytest

import pctsp
from pctsp.formats.json_format import to_dict
from pctsp.problem.roads import Roads
from tests.support import awkward_priority_trip, awkward_trip

FROZEN = Path(__file__).parent / "frozen"
FARM = pctsp.Instance(
    roads=Roads(
        3,
        [0, 3, 3, 1, 3, 2, 4],
        [3, 0, 1, 3, 2, 4, 0],
        [5, 5, 2.5, 2.5, 4, 1, 7],
        ["Cross", "Ford"],
        [[1, 1], [np.nan] * 2],
    ),
    coordinates=[[0, 0], [2, 1], [1, 3]],
    prizes=[0, 30, 20],
    labels=["Home", "Farm", "Mill"],
    cost_per_unit=0.5,
    objective="prize",
    budget=2,
    speed=40,
    service=[0, 0.25, 0.5],
    end=2,
    shortest_paths=True,
    units={"distance": "km", "length": "h", "money": "€"},
    columns={"Phone": ["", "+49 30 1", "007"], "prize": ["none", 'a "big" one', "=1+1"]},
    name="farm",
)
WAITING = pctsp.PriorityInstance(
    [[0, 2, 3], [2, 0, 4], [3, 4, 0]], position_factors=[3, 2, 1], end="any", name="waiting"
)
BY_POSITION = pctsp.PriorityInstance(position_costs=[[[0, 1], [2, 0]], [[0, np.inf], [4.5, 0]]], name="by-position")


@pytest.mark.parametrize("suffix", [".json", ".tsp", ".csv"])
def test_every_argument_survives_writing_and_reading(tmp_path, suffix):
    drawn = [make(seed) for seed in range(40) for make in (awkward_trip, awkward_priority_trip)]
    for instance in [FARM, FARM.replace(shortest_paths=False), WAITING, BY_POSITION, *drawn]:
        pctsp.write(instance, tmp_path / f"file{suffix}")
        again = pctsp.read(tmp_path / f"file{suffix}")
        assert (again, again.units, again.columns) == (instance, instance.units, instance.columns), to_dict(instance)
        assert np.array_equal(again.place_points, instance.place_points, equal_nan=instance.coordinates is not None)


@pytest.mark.parametrize("instance", [FARM, WAITING, BY_POSITION], ids=lambda instance: instance.name)
def test_version_2_stays_readable(instance):
    frozen = pctsp.read(FROZEN / f"{instance.name}-v2.json")
    assert (frozen, frozen.units, frozen.columns) == (instance, instance.units, instance.columns)


def test_only_what_is_new_takes_version_2():
    plain = pctsp.generate("uniform", 4)
    assert to_dict(plain)["version"] == 1
    for change in ({"budget": 5}, {"objective": "prize"}, {"end": "any"}, {"units": {"money": "$"}}):
        assert to_dict(plain.replace(**change))["version"] == 2


@pytest.mark.parametrize("change", [{"budget": 5}, {"end": 1}, {"service": 1}])
def test_the_chaves_layout_refuses_a_trip(tmp_path, change):
    with pytest.raises(pctsp.InputError, match="cannot hold"):
        pctsp.write(pctsp.generate("uniform", 4).replace(**change), tmp_path / "file.txt")
