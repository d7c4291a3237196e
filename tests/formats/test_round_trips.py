"""What is written reads back the same, what is damaged is refused, and what was stored once stays readable."""

import csv
import io
import json
from math import inf
from pathlib import Path

import numpy as np
import pytest

import pctsp
from pctsp.formats.json_format import from_dict, to_dict
from pctsp.formats.tours.writing import tour_csv, tour_json, tour_tsplib
from pctsp.problem.metrics import METRICS
from tests.support import awkward_instance
from tests.sweeps import sampled

FROZEN = Path(__file__).parent / "frozen"
NAMES = ["Depot", "x", "=1+1", "-5", "a, b", 'say "hi"', "Łódź", "東京", "1,5", "EOF", "prize", "'@", "Total", "#1"]


def varied_instance(seed):
    random, instance = np.random.default_rng(seed), awkward_instance(seed)
    if seed % 3:
        metric = str(random.choice(list(METRICS)))
        points = random.uniform(-80, 80, (instance.size, random.choice(METRICS[metric].dimensions))).round(seed % 17)
        changes = {"costs": None, "cost_per_unit": random.choice([1, 0.35])} if seed % 3 == 1 else {}
        instance = instance.replace(coordinates=points + 0, metric=metric, **changes)
    if seed % 2:
        instance = instance.replace(labels=random.permutation(NAMES)[: instance.size])
    if seed % 4 < 3:
        return instance
    shape = (instance.size, instance.size)
    prizes = instance.prizes + random.random(shape) * (random.random(shape) < random.random())
    shared = {key: instance.arguments()[key] for key in ("costs", "coordinates", "metric", "labels", "depot")}
    return pctsp.PriorityInstance(**shared, prizes=prizes)


@pytest.mark.parametrize("suffix", [".json", ".tsp", ".json.gz"])
def test_json_and_tsplib_hold_everything(tmp_path, suffix):
    for seed in sampled(range(80)):
        instance = varied_instance(seed).replace(name="a name")
        pctsp.write(instance, tmp_path / f"file{suffix}")
        again = pctsp.read(tmp_path / f"file{suffix}")
        assert (again, again.name) == (instance, "a name"), seed


@pytest.mark.slow
def test_a_table_holds_the_same_problem(tmp_path):
    for seed in sampled(range(120)):
        instance = varied_instance(seed)
        pctsp.write(instance, tmp_path / "file.csv")
        again = pctsp.read(tmp_path / "file.csv")
        assert again == instance, seed


@pytest.mark.slow
def test_the_chaves_layout_round_trips_or_refuses(tmp_path):
    for seed in sampled(range(60)):
        instance = awkward_instance(seed).replace(depot=0, required=(), forbidden=(), objective="cost")
        pctsp.write(instance, tmp_path / "file.txt")
        assert pctsp.read(tmp_path / "file.txt", min_prize=instance.min_prize, objective="cost") == instance
    with pytest.raises(pctsp.InputError, match="cannot hold the profit objective"):
        pctsp.write(instance.replace(objective="profit"), tmp_path / "file.txt")
    assert pctsp.read(tmp_path / "file.txt").size == instance.size


def test_the_dict_is_strict_json_and_compact():
    for seed in sampled(range(40)):
        instance = varied_instance(seed).replace(notices=["Assumed."])
        again = from_dict(json.loads(json.dumps(to_dict(instance), allow_nan=False)))
        assert (again, again.notices) == (instance, ("Assumed.",))
    assert len(json.dumps(to_dict(pctsp.generate("priority", 500)))) < 12_000


def test_version_1_stays_readable():
    roles = {"depot": 1, "required": [0], "forbidden": [2]}
    assert pctsp.read(FROZEN / "pctsp-v1.json") == pctsp.Instance(
        [[0, 1.5, inf], [2, 0, 3], [4, 5, 0]], [0, 5, 7], [1, 0, 2.5], 5, labels=[*"ABÇ"], objective="profit", **roles
    )
    assert pctsp.read(FROZEN / "tsppp-v1.json") == pctsp.PriorityInstance(
        prizes=[[0, 5, 9], [0, 5, 7], [0, 5, 7]],
        coordinates=[[48.9, 2.4], [45.8, 4.8], [43.3, 5.4]],
        metric="great_circle",
        cost_per_unit=0.5,
    )


def test_writing_needs_a_known_format_and_a_place(tmp_path):
    instance = pctsp.generate("uniform", 5)
    with pytest.raises(pctsp.InputError, match="which format"):
        pctsp.write(instance, tmp_path / "file.doc")
    with pytest.raises(pctsp.InputError, match="cannot be written"):
        pctsp.write(instance, tmp_path / "absent" / "file.json")
    pctsp.write(instance, tmp_path / "file.doc", format="tsplib")
    assert [path.name for path in tmp_path.iterdir()] == ["file.doc"]


def test_a_tour_is_exported_in_labels_that_stay_text():
    instance = pctsp.Instance(coordinates=[[0, 0], [-3, 4], [9, 9]], prizes=[1, 6, 0], labels=["Home", "=cmd()", "Far"])
    ending = {"status": pctsp.Status.FEASIBLE, "stop_reason": pctsp.StopReason.STOPPED}
    result = pctsp.Result(tour=[0, 1], objective=10, bound=8, seconds=0.5, **ending)
    assert list(csv.reader(io.StringIO(tour_csv(instance, result)))) == [
        ["stop", "name", "leg", "travel", "prize", "collected", "x", "y"],
        ["0", "Home", "0", "0", "1", "1", "0", "0"],
        ["1", "'=cmd()", "5", "5", "6", "7", "-3", "4"],
        ["2", "Home", "5", "10", "0", "7", "0", "0"],
    ]
    promised = json.loads((FROZEN / "result-v1.json").read_text())
    assert json.loads(tour_json(instance, result)).items() >= promised.items()
    assert tour_tsplib(instance, result).endswith("TYPE : TOUR\nDIMENSION : 2\nTOUR_SECTION\n1\n2\n-1\nEOF\n")
