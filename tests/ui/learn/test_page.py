"""The Learn page's steps, its address and its choice of instance."""

import pytest

import pctsp
from pctsp.ui.classroom.state import store
from tests.support import optimum
from tests.ui.examples import RECTANGLE
from tests.ui.pages import Tab

pytestmark = pytest.mark.usefixtures("server")


def loaded(tab):
    tab.run_until(lambda: "lesson-map" in tab.app.session_state["charts"])
    return tab


def test_a_tour_that_is_built_by_hand_is_undone_and_kept_in_the_address():
    tab = Tab("Learn", instance=RECTANGLE)
    tab.choose("Instance", "My instance")
    assert "Start at Home and return there. Find a tour that collects at least 5" in loaded(tab).words
    for node in (2, 3):
        tab.click_on("lesson-map", node)
    tab.press("Show the optimum")
    comparison = f"the optimum, {optimum(RECTANGLE):g}. It pays 20 less in travel and 60 more"
    assert comparison in tab.words
    assert comparison in loaded(tab.refreshed()).words
    tab.press("Undo")
    assert "Not feasible" in tab.words


def test_a_lesson_keeps_its_step_over_a_refresh_and_another_page():
    tab = loaded(Tab("Learn", lesson="branch-and-cut", step="x", example="-1"))
    assert "Step 1 of" in tab.part("counter")
    tab.pick("Cuts")
    cut = tab.part("lesson")
    assert "border" in cut
    tab = loaded(tab.refreshed())
    assert tab.part("lesson") == cut
    tab.go("Solve")
    tab.app.query_params.clear()
    tab.go("Learn")
    assert tab.part("lesson") == cut


def test_an_instance_that_will_not_do_gets_a_reason_and_an_example():
    tab = Tab("Learn", instance=pctsp.generate("priority", 8))
    tab.choose("Instance", "My instance")
    tab.choose("Lesson", "Relax-and-fix")
    assert "this lesson needs a PCTSP" in loaded(tab).words
    assert "Step 1 of" in tab.part("counter")


def test_a_prediction_is_checked_and_its_step_is_shared():
    tab = loaded(Tab("Learn", lesson="fixing", step="2", predict="1"))
    assert "Step 2 of" in tab.part("counter")
    while "Which edge is fixed next?" not in tab.words:
        tab.press("Next")
    guess = tab.app.get_by_key("answers").button[0]
    edge = guess.label.replace("\\", "").split()[0]
    tab.press_key(guess.key)
    title = tab.part("lesson-heading")
    assert title.startswith("Fix ")
    assert ("✓ Right" if edge in title else "Not this time") in tab.words

    tab.press("Share")
    tab.press("Make the link")
    (link,) = store().links_of(tab.workspace.owner)
    student = loaded(Tab("Class", visitor="student", open=link.code))
    assert student.part("counter") == tab.part("counter")
    assert "Which edge is fixed next?" in student.words
