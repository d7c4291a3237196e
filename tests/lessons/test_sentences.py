"""What the lessons and the challenge say, where a number alone would mislead or tell nothing."""

import re

import pytest

import pctsp
from pctsp.lessons import by_hand
from pctsp.lessons.course import TOPICS
from pctsp.lessons.examples import example as example_instance
from pctsp.lessons.narration import Narrator
from pctsp.lessons.player import Player
from pctsp.lessons.slides import Mark, Scene
from pctsp.plots.lessons.scene_map import scene_map
from tests.lessons.reading import EXAMPLES, SOLVER, example, relaxed_worth

LINE = [(x, x * x % 7) for x in range(8)]
TOWNS = [f"Little {letter * 12} upon Sea" for letter in "ABCDEFGH"]


@pytest.mark.parametrize(("name", "problem"), EXAMPLES)
def test_no_sentence_has_a_word_of_the_code_or_a_double_space(name, problem):
    for slide in example(name, problem).slides:
        assert not re.search(r"narrator|slide|_|  | [.,]|\.\.", f"{slide.title} {slide.text}"), slide.text


@pytest.mark.parametrize(("name", "seed"), [("shrinking", 1), ("branch-and-cut", 41)])
def test_a_bound_is_said_to_step_back_just_where_it_does(name, seed):
    lesson = TOPICS[name].teach(example_instance("PCTSP", TOPICS[name].recipe, seed), SOLVER)
    last, steps_back = 0, 0
    for slide in lesson.slides:
        if slide.scene.support or slide.kind == "closed by a tour":
            bound = relaxed_worth(lesson, slide) if slide.scene.support else slide.panel.best
            assert (bound < last - 0.006) == bool(re.search("steps back|never weakens", slide.text)), slide.text
            last, steps_back = bound, steps_back + (bound < last - 0.006)
    assert steps_back


def test_a_tour_in_another_order_is_told_some_of_the_edges_that_it_lacks():
    instance = pctsp.Instance(coordinates=LINE, prizes=1, labels=list("ABCDEFGH"))
    best = list(range(8))
    assert by_hand.differences(instance, [0, 3, 6, 1, 4, 7, 2, 5], best) == (
        "The solver's tour visits the same nodes in another order, with 8 other edges, such as A–B and A–H."
    )
    assert by_hand.differences(instance, [0, 2, 1, 3, 4, 5, 6, 7], best) == (
        "The solver's tour takes A–B and C–D in place of A–C and B–D."
    )


def test_long_names_are_not_replaced_by_a_bare_count():
    instance = pctsp.Instance(coordinates=LINE, prizes=1, labels=TOWNS)
    assert by_hand.differences(instance, [0, 1, 2, 3], [0, 1, 4, 5, 6]) == (
        f"The solver's tour also visits 3 stops, such as {TOWNS[4]} and {TOWNS[5]}, "
        f"and leaves out {TOWNS[2]} and {TOWNS[3]}."
    )
    assert f"{TOWNS[0]}–{TOWNS[2]}" in by_hand.differences(instance, [0, 2, 1, 3], [0, 1, 2, 3])


def test_a_map_of_two_tours_marks_as_left_out_only_what_neither_visits():
    instance, best = pctsp.Instance(coordinates=LINE, prizes=1), [0, 1, 2, 3]
    scene = Scene([0, 1, 4], marks=[Mark("chosen", "The optimum", Narrator(instance).route(best))], also_visited=best)
    (left_out,) = [trace for trace in scene_map(instance, scene).data if trace.name == "Left out"]
    assert list(left_out.customdata) == [5, 6, 7]


def test_a_second_click_does_not_change_a_prediction():
    player = Player(example("fixing").slides, predicting=True, at=1)
    first, second, *_ = player.question.answers
    player.answer(first)
    player.answer(second)
    assert player.guess == first
