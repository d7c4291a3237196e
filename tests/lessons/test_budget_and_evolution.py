"""The lessons on a budget against a minimum prize, and on evolutionary clustering search."""

from itertools import pairwise

import pytest

import pctsp
from pctsp.lessons.course import TOPICS
from pctsp.lessons.examples import Recipe
from pctsp.lessons.examples import example as instance_from
from pctsp.plots.lessons.charts import lesson_chart
from pctsp.plots.lessons.scene_map import lesson_map
from tests.lessons.reading import SOLVER, both_senses, edges_of, marked, of_kind, said
from tests.support import all_tours, awkward_trip, worth


def lengths_and_prizes(instance):
    """Of every feasible tour but for the minimum."""
    free = instance.replace(min_prize=0)
    scored = ((worth(free, tour), float(instance.prizes[tour].sum())) for tour in all_tours(free))
    return {(length, prize) for length, prize in scored if length is not None}


@pytest.mark.parametrize("end", [None, "any", 3])
def test_the_minimum_and_the_budget_pick_their_tours_from_the_enumerated_frontier(end):
    lesson = TOPICS["budget"].teach(instance_from("PCTSP", Recipe(7, 30), 1).replace(end=end), SOLVER)
    tours, slides = lengths_and_prizes(lesson.instance), {slide.kind: slide for slide in lesson.slides}
    shortest = min(length for length, prize in tours if prize >= lesson.instance.min_prize)
    assert shortest == said(slides["minimum"], "has the length #")
    for kind, budget in (("budget", shortest), ("lower", shortest - 1)):
        most = max(prize for length, prize in tours if length <= budget)
        assert [budget, most] == said(slides[kind], "a budget of #, the most is #")
    frontier = {(a, b) for a, b in tours if not any(c <= a and d >= b and (c, d) != (a, b) for c, d in tours)}
    assert set(slides["frontier"].panel.points) == frontier
    for answer in slides["lower"].question.answers if slides["lower"].question else ():
        assert answer.right == (lesson.instance.labels.index(answer.name) not in slides["lower"].scene.tour)
    for slide in of_kind(lesson, "unsupported"):
        length, prize = slide.panel.current
        for price in (0.001 * 1.1**step for step in range(90)):
            assert prize - price * length < max(other - price * way for way, other in tours)


def test_awkward_trips_give_a_budget_lesson_or_a_reason():
    given = 0
    for instance in map(awkward_trip, range(7)):
        if TOPICS["budget"].obstacle(instance):
            continue
        minimum = instance.min_prize or 0.6 * instance.total_prize
        if not minimum or pctsp.solve(instance.replace(budget=None, min_prize=minimum)).tour is None:
            with pytest.raises(pctsp.InputError, match=r"no prizes|no tour"):
                TOPICS["budget"].teach(instance, SOLVER)
            continue
        lesson = TOPICS["budget"].teach(instance, SOLVER)
        for slide in lesson.slides:
            assert lesson_map(lesson, slide.scene).data
            assert lesson_chart(slide.panel, "cost")[1]
        given += 1
    assert given


@both_senses
def test_children_inherit_the_edges_that_are_marked_and_the_rejected_are_gone(lesson_of):
    lesson = lesson_of("evolution")
    instance, (founded,) = lesson.instance, of_kind(lesson, "founded")
    assert worth(instance, founded.scene.tour) == said(founded, "(?:costs|earns) #")
    assert founded.panel.threshold == pytest.approx(min(founded.panel.ranks))
    parents, child = next(pair for pair in pairwise(lesson.slides) if pair[0].kind == "parents")
    base, guide, own = edges_of(parents.scene.tour), marked(parents, "Guide"), edges_of(child.scene.tour)
    assert worth(instance, parents.scene.tour) == said(parents, "this one (?:costs|earns) #")
    counts = [len(own & base), len((own & guide) - base), len(own - base - guide), worth(instance, child.scene.tour)]
    assert counts == said(child, r"has # edges? of the base, # of the guide alone, and # of neither. It \w+ #")
    for slide in of_kind(lesson, "rejection", "no rejection"):
        assert len(slide.panel.ranks) == said(slide, "now has # members")
        assert all(rank > slide.panel.threshold for rank in slide.panel.ranks[2:])
