"""What-if, break-even and the trade-off curve, against enumeration."""

import numpy as np
import pytest

import pctsp
from pctsp import Edit
from pctsp.analysis.trade_off import frontier
from tests.support import all_tours, awkward_costs, awkward_instance, optimum, worth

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


@pytest.mark.parametrize("seed", range(30))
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


@pytest.mark.parametrize("seed", range(40))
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


@pytest.mark.parametrize("seed", range(20))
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
