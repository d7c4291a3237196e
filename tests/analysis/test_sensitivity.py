"""What a slider shows for each value, and the thresholds on its track, against enumeration."""

import contextlib
import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import pctsp
from pctsp.analysis.break_even import decidable_nodes
from pctsp.analysis.parameters import Parameter, node_parameters, rule_parameters
from pctsp.analysis.sensitivity import Answer, Sensitivity, Trial, answer_of
from pctsp.workers.settings import Settings
from pctsp.workers.trials import trial_job
from tests.clock_truth import Trip, awkward_days
from tests.support import awkward_instance, awkward_priority_trip, limited_trip, optimum, worth

CHANNEL = SimpleNamespace(alone=False, send=lambda _: None, stopped=lambda: False, compiling=contextlib.nullcontext)


def solved_ahead(instance, parameter, values):
    """Yields what is known after each solve, as a page would see it."""
    best = pctsp.solve(instance)
    answers = [answer_of(instance, Trial(parameter.value(instance)), best)]
    for _ in range(len(values) + 3):
        yield (found := Sensitivity(instance, parameter, answers))
        if (trial := found.next_trial(values)) is None:
            return
        answers.append(trial_job(CHANNEL, instance, Settings(), parameter, trial, best.tour))
    pytest.fail("the solves do not end")


def with_value(instance, parameter, value):
    if parameter.node is None:
        return instance.replace(**{parameter.kind: value})
    name = "penalties" if parameter.kind == "penalties" else "prizes"
    amounts = np.array(getattr(instance, name))
    amounts[(parameter.position - 1, parameter.node) if parameter.position else parameter.node] = value
    return instance.replace(**{name: amounts})


def check(instance, parameter, truth=lambda changed: (optimum(changed), lambda tour: worth(changed, tour))):
    steps = parameter.steps(instance)
    values = sorted({*steps[:: len(steps) // 5 + 1], steps[-1], parameter.value(instance)})
    truths = {value: truth(with_value(instance, parameter, value)) for value in values}
    for found in solved_ahead(instance, parameter, values):
        for value, (best, worth_of) in truths.items():
            if (answer := found.at(value)) is not None:
                assert answer.proven
                assert (answer.parts and answer.parts.objective) == pytest.approx(best), (parameter, value)
                assert (answer.tour and worth_of(answer.tour)) == pytest.approx(best), (parameter, value)
    assert None not in map(found.at, values)
    threshold = found.threshold()
    if threshold is None or parameter.node in instance.required + instance.forbidden:
        return
    assert threshold.exact
    # Beside the threshold, the optimum is worth more than every tour with the other decision.
    for value in (threshold.value - 0.01, threshold.value + 0.01) if math.isfinite(threshold.value) else (0, 1e6):
        if value >= 0 and (answer := found.at(value)).tour is not None:
            assert answer.parts.objective == pytest.approx(truth(with_value(instance, parameter, value))[0], abs=1e-4)
            assert found.is_chosen(answer.tour) == (value > threshold.value)


def parameters_of(instance, seed):
    nodes = decidable_nodes(instance)
    of_node = node_parameters(instance, nodes[seed % len(nodes)]) if nodes else []
    return of_node + rule_parameters(instance)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("draw", [awkward_instance, limited_trip])
def test_every_answer_that_is_shown_is_the_optimum_for_its_value(draw, seed):
    instance = draw(seed, largest=6)
    for parameter in parameters_of(instance, seed):
        check(instance, parameter)


@pytest.mark.parametrize("seed", range(5))
def test_a_position_is_won_and_lost_at_its_threshold(seed):
    instance = awkward_priority_trip(seed)
    tour, last = pctsp.solve(instance).tour, instance.size - 1 - (instance.fixed_end is not None)
    for node in decidable_nodes(instance)[:2] if tour else []:
        for position in {tour.index(node), 1 + seed % last}:
            check(instance, Parameter("position_prizes", node, position))


@pytest.mark.parametrize("seed", range(5))
def test_the_answers_hold_on_the_clock_and_over_several_days(seed):
    trip = awkward_days(seed)

    def truth(changed):
        tick = changed.speed
        end = math.inf if changed.budget is None else (changed.start_time + changed.budget) * tick + 1e-6
        days = [replace(day, end=end) for day in trip.days]
        other = Trip(changed, days)
        return other.optimum(), other.worth

    for parameter in parameters_of(trip.instance, seed):
        check(trip.instance, parameter, truth)


def test_a_tour_that_is_not_proven_answers_only_for_the_budget_that_it_was_solved_for():
    instance = pctsp.Instance([[0, 1, 9], [1, 0, 9], [9, 9, 0]], prizes=[0, 5, 8], objective="prize", budget=10)
    parts = pctsp.evaluate(instance, [0, 1])
    for proven, answered in ((True, [2, 5, 10]), (False, [10])):
        found = Sensitivity(instance, Parameter("budget"), [Answer(10, [0, 1], parts, proven, longest_day=2)])
        assert [value for value in (1, 2, 5, 10, 11) if found.at(value)] == answered


def test_a_threshold_is_exact_only_if_both_tours_are_proven():
    instance = pctsp.Instance([[0, 4], [4, 0]], prizes=[0, 5], objective="profit")
    outside = Answer(5, [0], pctsp.evaluate(instance, [0]), proven=True)
    inside = Answer(5, [0, 1], pctsp.evaluate(instance, [0, 1]), proven=False, chosen=True)
    found = Sensitivity(instance, Parameter("prizes", 1), [outside, inside])
    assert found.threshold() == (8, False)
    assert [(found.at(value).tour, found.at(value).proven) for value in (4, 7, 9)] == [
        ([0], True),
        ([0], False),
        ([0, 1], False),
    ]
