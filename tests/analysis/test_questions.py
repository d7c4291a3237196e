"""What-if, break-even and the trade-off curve, against enumeration."""

import numpy as np
import pytest

import pctsp
from pctsp import Edit
from pctsp.analysis.break_even import decidable_nodes
from pctsp.analysis.trade_off import frontier
from tests.support import (
    all_tours,
    awkward_costs,
    awkward_instance,
    awkward_priority_trip,
    awkward_trip,
    optimum,
    worth,
)
from tests.sweeps import sampled

LINE = pctsp.Instance(
    coordinates=[(0, 0), (1, 0), (2, 0), (10, 0)],
    prizes=[0, 5, 5, 5],
    penalties=[0, 9, 9, 6],
    min_prize=4,
    labels=["Home", "Near", "Next", "Far"],
)


def best_among(instance, keep):
    values = [value for tour in all_tours(instance) if keep(tour) and (value := worth(instance, tour)) is not None]
    return (max if instance.maximise else min)(values, default=None)


@pytest.mark.parametrize("seed", sampled(range(30)))
def test_the_edits_effect_and_rerouting_add_up_to_the_true_change(seed):
    instance, random = awkward_instance(seed, 6), np.random.default_rng(seed)
    node = int(random.integers(instance.size))
    edits = [Edit.penalties({node: random.integers(300)}), Edit.prizes({node: instance.prizes[node] + 9})]
    change = pctsp.what_if(instance, edits)
    before, after = optimum(instance), optimum(change.instance)
    assert change.after.objective == pytest.approx(after)
    if before is not None:
        old_tour_now = worth(change.instance, change.before.tour)
        assert (change.edit_effect, change.rerouting) == pytest.approx((old_tour_now - before, after - old_tour_now))
        assert set(change.before.tour) - set(change.nodes_lost) | set(change.nodes_gained) == set(change.after.tour)


def test_the_sentence_says_what_happened():
    change = pctsp.what_if(LINE, [Edit.penalties({3: 30})])
    assert (
        change.summary == "The tour adds Far, and the cost rises by 10 to 20: +24 on the old tour, −14 from re-routing."
    )
    removed = pctsp.what_if(LINE, [Edit.remove(1)])
    assert (removed.summary, removed.nodes_lost) == ("The tour drops Near, and the cost stays at 10.", [1])
    assert "Far is required" in pctsp.what_if(LINE, [Edit.require(3)]).reason
    assert "only 15 to collect" in pctsp.what_if(LINE, [Edit.min_prize(16)]).summary
    assert pctsp.what_if(LINE, [Edit.objective("profit")]).edit_effect is None
    assert pctsp.what_if(LINE, [Edit.depot(3)]).after.tour[0] == 3


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (Edit.prizes({3: 500}), "the tour has 6 to spare"),
        (Edit.min_prize(9), "already collects 10"),
        (Edit.require(1), "already kept that rule"),
        (Edit.penalties({1: 50}), "only strengthens"),
        (Edit.penalties({3: 7}), "too small"),
    ],
)
def test_a_tour_that_stays_is_explained(edit, words):
    change = pctsp.what_if(LINE, [edit])
    assert words in change.reason
    assert change.prize_is_idle == (edit.kind == "prizes")


@pytest.mark.parametrize("seed", sampled(range(40)))
def test_the_decision_flips_at_the_break_even(seed):
    instance = awkward_instance(seed, 6)
    node = (instance.depot + 1) % instance.size
    if node == instance.depot or optimum(instance) is None:
        with pytest.raises(pctsp.InputError):
            pctsp.break_even(instance, node)
        return
    found, free = pctsp.break_even(instance, node), pctsp.edited(instance, [Edit.free(node)])
    other = best_among(free, lambda tour: (node in tour) != found.chosen)
    assert found.exact
    assert found.cost == (
        other if other is None else pytest.approx((other - optimum(instance)) * (-1) ** free.maximise)
    )
    if other is not None:
        edit = Edit.prizes if found.quantity == "prize" else Edit.penalties
        there = pctsp.edited(free, [edit({node: found.threshold or 0})])
        inside, outside = (best_among(there, lambda tour, side=side: (node in tour) == side) for side in (True, False))
        assert optimum(there) == pytest.approx(inside)
        assert (inside == pytest.approx(outside)) == (found.threshold is not None)


@pytest.mark.parametrize("seed", sampled(range(20)))
def test_what_a_node_must_pay_for_a_position(seed):
    random = np.random.default_rng(seed)
    instance = pctsp.PriorityInstance(awkward_costs(random, 6), random.integers(0, 20, (6, 6)))
    node, position = map(int, random.integers(1, 6, 2))
    if optimum(instance) is None:
        return
    found, placed = pctsp.break_even(instance, node, position), best_among(instance, lambda t: t[position] == node)
    assert found.exact
    assert found.cost == (None if placed is None else pytest.approx(optimum(instance) - placed))
    if placed is not None and not found.chosen:
        assert found.threshold == pytest.approx(instance.prizes[position - 1, node] + optimum(instance) - placed)


def test_an_unproven_break_even_is_an_estimate():
    found = pctsp.break_even(pctsp.generate("uniform", 150), 5, time_limit=0)
    assert not found.exact
    assert "about" in found.summary


@pytest.mark.parametrize("seed", range(1, 9))
def test_the_trade_off_curve_is_the_optimum_at_each_minimum(seed):
    instance = awkward_instance(seed, 6)
    points = list(pctsp.trade_off(instance, 6))
    assert points[0].minimum == 0
    assert points[-1].minimum == pytest.approx(np.delete(instance.prizes, instance.forbidden).sum())
    for minimum, result in points:
        assert result.objective == pytest.approx(optimum(instance.replace(min_prize=minimum)))
    front = [point.result for point in frontier(points, instance.maximise)]
    assert all(np.diff([result.prize for result in front]) > 0)
    assert all(np.diff([result.objective for result in front]) * (-1) ** instance.maximise > 0)


def test_the_papers_threshold_for_the_first_position(shared):
    """Pureza, Morabito and Luna (2018): on Eil51, node 6 gains nothing by paying 20 to be first, and 1 by paying 21."""
    found = pctsp.break_even(pctsp.read(next(shared.glob("tsppp/eil51a.*"))), 5, position=1, time_limit=300)
    assert (found.current, found.threshold, found.exact) == (10, 20, True)


@pytest.mark.parametrize("no_road", [99_999_999, 1e12])
def test_a_huge_cost_for_no_road_leaves_a_break_even_exact(no_road):
    random = np.random.default_rng(4)
    points, prizes = random.random((8, 2)) * 100, np.round(random.random((8, 8)) * 10, 2)
    missing = np.triu(random.random((8, 8)) < 0.3, 1)
    costs = np.round(np.linalg.norm(points[:, None] - points, axis=-1), 2)
    instance = pctsp.PriorityInstance(np.where(missing | missing.T, no_road, costs), prizes)
    roads = instance.replace(costs=np.where(missing | missing.T, np.inf, costs))
    found = pctsp.break_even(instance, 3, 4)
    assert found.exact
    assert found.cost == pytest.approx(optimum(roads) - best_among(roads, lambda tour: tour[4] == 3))


def test_a_difference_of_one_counts_beside_amounts_of_a_trillion():
    instance = pctsp.Instance([[0, 4, 1], [4, 0, 4], [1, 4, 0]], prizes=[0, 6, 1e12], objective="profit")
    assert pctsp.break_even(instance, 1).threshold == 7


@pytest.mark.parametrize("seed", sampled(range(1, 25)))
def test_break_even_and_what_if_keep_the_budget_and_the_end(seed):
    instance = awkward_trip(seed, 6)
    nodes = decidable_nodes(instance)
    if not nodes or optimum(instance) is None:
        return
    found, free = pctsp.break_even(instance, nodes[0]), pctsp.edited(instance, [Edit.free(nodes[0])])
    other = best_among(free, lambda tour: (nodes[0] in tour) != found.chosen)
    sign = -1 if instance.maximise else 1
    assert found.exact
    assert found.cost == (None if other is None else pytest.approx(sign * (other - optimum(instance))))
    for edits in ([Edit.free(nodes[0]), Edit.depot(nodes[0])], [Edit.free(nodes[0]), Edit.end(nodes[0])]):
        change = pctsp.what_if(instance, edits)
        assert change.after.objective == pytest.approx(optimum(change.instance))


@pytest.mark.parametrize("seed", sampled(range(1, 17)))
def test_the_price_of_a_position_with_an_end_and_costs_by_position(seed):
    instance = awkward_priority_trip(seed)
    nodes = decidable_nodes(instance)
    if not nodes or optimum(instance) is None:
        return
    position = 1 + seed % (instance.size - 1)
    found = pctsp.break_even(instance, nodes[-1], position)
    placed = best_among(instance, lambda tour: tour[position] == nodes[-1])
    assert found.exact
    assert found.cost == (None if placed is None else pytest.approx(optimum(instance) - placed))


def test_a_trip_is_explained_in_its_units():
    units = {"distance": "km", "length": "h", "money": "€"}
    day = LINE.replace(objective="prize", penalties=0, min_prize=0, budget=1, speed=4, end="any", units=units)
    assert pctsp.break_even(day, 3).summary == "No tour within 1 h can reach Far."
    assert pctsp.what_if(day, [Edit.budget(2.5)]).summary == "The tour adds Far, and the prize rises by €5 to €15."
    assert pctsp.what_if(day, [Edit.budget(2)]).reason == "The tour needs 30 min of the 2 h, and no better one fits."
    assert "1 h over the budget" in pctsp.what_if(day.replace(budget=3), [Edit.budget(1.5)]).reason
    with pytest.raises(pctsp.InputError, match="Far is the end"):
        pctsp.break_even(day.replace(end=3), 3)


def test_the_curve_of_prize_against_budget():
    day = LINE.replace(objective="prize", penalties=0, min_prize=0, budget=3)
    points = list(pctsp.trade_off(day, 11))
    assert [point.budget for point in points] == list(range(0, 21, 2))
    assert all(result.objective == optimum(day.replace(budget=budget)) for budget, result in points)
    assert [(budget, result.prize) for budget, result in frontier(points, True)] == [(0, 0), (2, 5), (4, 10), (20, 15)]
    assert [result.prize for _, result in pctsp.trade_off(day, 2, over="min_prize")] == [5, None]
