import numpy as np
import pytest

import pctsp
from pctsp.experiments.best_known import read_references, with_best_known
from pctsp.experiments.configuration import Configuration
from pctsp.experiments.plan import BestKnown, Plan
from tests.experiments.records import ROWS, results_of

INSTANCE = pctsp.generate("uniform", 5, min_prize="50%")
PLAN = Plan.of([INSTANCE.replace(name=name) for name in ("v10", "eil51")], [Configuration("bc")])


@pytest.mark.parametrize(
    "text",
    [
        "v10,1765.5\neil51,426*\n",
        "My table\n\nname;value;proven\nv10;1765,5\nx;1.000\neil51;426;yes\n",
        "v10 : 1765.5\neil51 : 426*\nother : 1\n",
        "# from a paper\nv10     1765.5\n\neil51   426*\n",
        "Instanz;Bestwert\r\nV10;1.765,5\r\neil51;426*\r\n",
        "nodes\tBest known\tFile\tStatus\n11\t1765.5\tsets\\v10.txt\topen\n51\t426\teil51.tsp.gz\toptimal\n9\t-\tx\t\n",
        "file,min_prize,value,status\na/v10.txt,20%,9,open\na/v10.txt,50%,1765.5,open\neil51.tsp,,426,optimal\n",
    ],
)
def test_files_as_people_keep_them(text):
    assert with_best_known(PLAN, read_references(text)).best_known == {"v10": (1765.5, False), "eil51": (426, True)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("v10,1765\neil51,many\n", "line 2: the value is 'many'"),
        ("v10;1,765\n", "may be 1765 or 1.765"),
        ("v10,1765\nv10,1800\n", "two best known values: at .*line 1 and at .*line 2"),
        ("v10;1.765\n", "may be 1765 or 1.765"),
        ("v10,11,1765\n", "give two columns"),
        ("v11,1765\n", "first value is for 'v11', and the first instance is 'v10'"),
        ("name,min_prize,best\nv10,20%,1765\n", "by minimum prize"),
        ("instance,value\n", "no value"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_place(text, message):
    with pytest.raises(pctsp.InputError, match=message):
        with_best_known(PLAN, read_references(text))


def test_one_number_settles_the_decimal_mark_of_the_others():
    assert [each.best.value for each in read_references("a;1.765\nb;4.328,5\n")] == [1765, 4328.5]
    assert [each.best.value for each in read_references("a,1.760\nb,4\n")] == [1.76, 4]


def test_a_total_waiting_is_given_as_a_positive_number():
    waiting = pctsp.PriorityInstance(INSTANCE.costs, np.zeros((5, 5)), position_factors=[5, 4, 3, 2, 1], name="w")
    plan = with_best_known(Plan.of([waiting], [Configuration("bc")]), read_references("w,900\n"))
    assert plan.best_known["w"].value == -900


def test_gaps_are_from_the_given_value_in_both_senses():
    results = results_of(ROWS, {"=b": BestKnown(-50)})
    assert results.runs["gap"].to_list() == [0, 0, 0, 10, None, 0, -20, -12]
    assert results.by_method["at_best"].to_list() == [3, 3]
    assert [notice.split(",")[0].split(";")[0] for notice in results.notices] == [
        "No best known value was given for a_1",
        "A run beat the best known value of =b",
    ]


@pytest.mark.parametrize("best", [BestKnown(80), BestKnown(120, optimal=True)])
def test_a_value_that_the_runs_disprove_is_pointed_out(best):
    assert "a_1 cannot be right" in results_of(ROWS[:4], {"a_1": best}).notices[0]
