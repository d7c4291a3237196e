"""What is typed in a field or a cell means what its writer meant."""

import pytest

import pctsp
from pctsp.analysis.editing.sheet import cell_edits, text_sheet
from pctsp.analysis.questions import budget_steps
from pctsp.analysis.typed_edits import budget_edits, length_text, rate_edits, service_edits, speed_edits

TOWNS = pctsp.Instance(coordinates=[(50, 4), (51, 5), (52, 6)], metric="great_circle", prizes=[0, 1.125, 1250])
DAY = TOWNS.replace(speed=50, budget=8, units={"length": "h"})


def typed(instance, cells):
    return pctsp.edited(instance, cell_edits(instance, cells))


@pytest.mark.parametrize(("text", "value"), [("120,50", 120.5), ("0,85", 0.85), ("1.234,5", 1234.5), ("€ 40", 40)])
def test_a_cell_follows_the_readers_rules(text, value):
    assert typed(TOWNS, {(1, "Prize"): text}).prizes[1] == value


def test_a_cell_that_may_be_two_numbers_is_refused_unless_its_neighbours_decide():
    with pytest.raises(pctsp.InputError, match=r"prize of node 2 is '1,250', which may be 1250 or 1\.25"):
        typed(TOWNS, {(1, "Prize"): "1,250"})
    assert typed(TOWNS, {(1, "Prize"): "1,250", (2, "Prize"): "7,5"}).prizes.tolist() == [0, 1.25, 7.5]
    assert typed(TOWNS, {(1, "Latitude"): "51,250", (1, "Longitude"): "5.120"}).coordinates[1].tolist() == [51.25, 5.12]


def test_the_table_as_shown_reads_back_as_the_same_instance():
    instance = DAY.replace(service=[0, 1 / 3, 0.1234])
    shown = text_sheet(instance)
    assert shown["Service"] == ["0 h", "20 min", "0.1234 h"]
    assert typed(instance, {(node, name): shown[name][node] for name in shown for node in range(3)}) == instance


def test_the_first_time_that_is_typed_turns_lengths_into_hours():
    limited = pctsp.edited(TOWNS, budget_edits(TOWNS, "400 km"))
    assert length_text(limited, limited.budget) == "400 km"
    timed = pctsp.edited(limited, service_edits(limited, "20 min"))
    assert (timed.speed, timed.budget, timed.service[1], timed.shown_units.length) == (50, 8, 1 / 3, "h")
    assert pctsp.edited(limited, speed_edits(limited, "80 km/h")).budget == 5
    assert pctsp.edited(limited, budget_edits(limited, "1:30")).budget == 1.5


def test_once_lengths_are_times_a_speed_leaves_the_budget_alone():
    slower = pctsp.edited(DAY, speed_edits(DAY, "37,5"))
    assert (slower.speed, slower.budget) == (37.5, 8)
    assert pctsp.edited(DAY, budget_edits(DAY, "")).budget is None


def test_costs_in_minutes_take_a_budget_in_hours():
    minutes = pctsp.Instance([[0, 9], [9, 0]], units={"distance": "min"})
    after = pctsp.edited(minutes, budget_edits(minutes, "2 h"))
    assert (after.budget, after.speed) == (120, 1)


def test_a_rate_brings_its_currency_along():
    priced = pctsp.edited(TOWNS, rate_edits(TOWNS, "0,85 €/km"))
    assert (priced.cost_per_unit, priced.units) == (0.85, {"money": "€"})


def test_budgets_to_try_are_round():
    assert budget_steps(DAY) == [half / 2 for half in range(33)]
    assert budget_steps(TOWNS.replace(budget=0.73))[:4] == [0, 0.05, 0.1, 0.15]
