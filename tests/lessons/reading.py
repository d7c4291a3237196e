"""Lessons for the tests, and the numbers of their slides: as a sentence says them, and as the picture shows them."""

import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from pctsp.lessons.course import TOPICS, on_example, tracer

SOLVER = tracer(seconds=60)
NUMBER = r"(−?\d[\d,]*(?:\.\d+)?)"
EXAMPLES = [(name, problem) for name, topic in TOPICS.items() for problem in topic.wanted]


def example(name, problem="PCTSP"):
    return _example(name, problem)


@cache
def _example(name, problem):
    return on_example(TOPICS[name], problem, TOPICS[name].recipe.first_seed, SOLVER)


@cache
def for_profit(name):
    """The example with the other objective, another depot and a forbidden node, which the solvers renumber."""
    instance = example(name).instance
    changes = {"prizes": 3 * instance.prizes, "penalties": instance.penalties // 2, "min_prize": "60%"}
    return TOPICS[name].teach(instance.replace(objective="profit", depot=3, forbidden=[1], **changes), SOLVER)


both_senses = pytest.mark.parametrize("lesson_of", [example, for_profit], ids=["cost", "profit"])


def said(slide, pattern):
    """The numbers that stand where the pattern has #, as they compare with exact ones."""
    found = re.search(pattern.replace("#", NUMBER), slide.text)
    assert found, (pattern, slide.text)
    values = [float(text.replace(",", "").replace("−", "-")) for text in found.groups()]
    return pytest.approx(values if len(values) > 1 else values[0], abs=0.0051)


def of_kind(lesson, *kinds):
    return [slide for slide in lesson.slides if slide.kind in kinds]


def weights(lesson, slide):
    """The slide's solution as a symmetric matrix."""
    x = np.zeros((lesson.instance.size,) * 2)
    for a, b, value in slide.scene.support:
        x[a, b] += value
    return x + x.T


def across(x, nodes):
    return np.delete(x[list(nodes)], list(nodes), axis=1).sum()


def relaxed_worth(lesson, slide):
    instance, x = lesson.instance, weights(lesson, slide)
    y = x.sum(axis=0) / 2
    cost = (instance.costs * x).sum() / 2 + instance.penalties @ (1 - y)
    return instance.prizes @ y - cost if instance.maximise else cost


def edges_of(tour):
    return {frozenset(leg) for leg in pairwise([*tour, tour[0]])}


def marked(slide, *names):
    return {frozenset(edge) for mark in slide.scene.marks if mark.name in names for edge in mark.edges}


def fractions(slide):
    return {frozenset((a, b)): x for a, b, x in slide.scene.support if 1e-5 < x < 1 - 1e-5}
