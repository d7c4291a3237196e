"""What a tab does to a document, without a browser: changes with undo, and runs in a real pool."""

import pytest

import pctsp
from pctsp import Edit
from pctsp.notebook import answers
from pctsp.notebook.cell import Freshness, freshness
from pctsp.notebook.documents import START
from pctsp.notebook.examples import EXAMPLES
from pctsp.notebook.new_cells import instance_cell
from pctsp.ui.notebook.editing import Editor
from pctsp.ui.notebook.running import last_run
from pctsp.workers.caps import Caps
from pctsp.workers.pool import Pool
from pctsp.workspace.workspace import Workspace
from tests.notebook.samples import CHANGE, QUEUE, SHOPS, TRIP
from tests.support import optimum
from tests.waiting import eventually

CAPS = Caps(seconds=600, nodes=3000)


@pytest.fixture(scope="module")
def pool():
    pool = Pool(1, caps=CAPS)
    yield pool
    pool.close()


@pytest.fixture
def editor(pool, written, request):
    return Editor(Workspace(pool, request.node.name, written, CAPS), "main")


def start(editor, *cells):
    """An editor of a new document."""
    return Editor(editor.workspace, editor.workspace.notebook.documents.create("", cells))


def cells(editor, kind=None):
    found = editor.workspace.notebook.documents.cells(editor.document_id)
    return [cell for cell in found if kind in (None, cell.kind)]


def kinds_not_current(editor):
    states = freshness(cells(editor))
    return [cell.kind for cell in cells(editor) if states[cell.id] != Freshness.CURRENT]


def finished(editor):
    run = last_run(editor.workspace, editor.document_id)
    eventually(lambda: run.over)
    return run


def test_a_change_marks_what_depends_on_it_and_run_all_brings_that_up_to_date(editor):
    shops, trip, *_ = cells(editor, "instance")
    editor.enter(shops.id, "min_prize", "50")
    assert kinds_not_current(editor) == ["solve", "change", "ranking", "break-even"]
    editor.undo()
    assert kinds_not_current(editor) == []
    editor.redo()
    editor.enter(shops.id, "prizes:2", "0,5")
    editor.enter(shops.id, "prizes:2", "12,5")
    assert editor.cell(shops.id).edits() == [Edit.min_prize(50), Edit.prizes({2: 12.5})]

    editor.run()
    assert (finished(editor).errors, kinds_not_current(editor)) == ({}, [])
    now = SHOPS.replace(min_prize=50, prizes=[0, 10, 12.5, 30, 5])
    assert answers.result_of(cells(editor, "solve")[0], "result").objective == pytest.approx(optimum(now))
    after = answers.result_of(cells(editor, "change")[0], "after")
    assert after.objective == pytest.approx(optimum(pctsp.edited(now, CHANGE)))
    (found,) = answers.break_evens_of(cells(editor, "break-even")[0])
    assert found.cost == pytest.approx(optimum(now.replace(required=[4])) - optimum(now))
    assert [entry.kind for entry in editor.workspace.notebook.history()[:4]] == [
        "break-even",
        "ranking",
        "change",
        "solve",
    ]
    assert pctsp.Notebook().merge(editor.workspace.notebook.to_json()) == 12
    assert trip == editor.cell(trip.id)


@pytest.mark.parametrize(
    ("instance", "field", "typed", "edit"),
    [(TRIP, "budget", "5 h 30", Edit.budget(5.5)), (QUEUE, "1:2", "40", Edit.position_prizes({(1, 2): 40}))],
)
def test_an_inserted_question_is_about_the_instance_above_it(editor, instance, field, typed, edit):
    editor = start(editor, source := instance_cell(instance), instance_cell(SHOPS))
    editor.enter(source.cell.id, field, typed)
    editor.insert("new", "solve", source.cell.id)
    finished(editor)
    best = optimum(pctsp.edited(instance, [edit]))
    assert answers.result_of(editor.cell("new"), "result").objective == pytest.approx(best)
    editor.enter("new", "method", "tabu")
    finished(editor)
    assert answers.result_of(editor.cell("new"), "result").method == "tabu"
    editor.undo()
    assert answers.result_of(editor.cell("new"), "result").method == "auto"
    with pytest.raises(pctsp.InputError, match="this server allows 600 s"):
        editor.enter("new", "time_limit", "601")


def test_a_stopped_run_stores_nothing_and_a_refused_cell_says_why(editor):
    large, too_large = (instance_cell(pctsp.generate("uniform", size)) for size in (2000, 3001))
    editor = start(editor, too_large, large)
    editor.insert("refused", "solve", too_large.cell.id)
    assert "at most 3,000" in finished(editor).errors["refused"]
    editor.insert("stopped", "solve", large.cell.id)
    run = last_run(editor.workspace, editor.document_id)
    eventually(lambda: any(job.latest for job in run.jobs))
    editor.stop()
    assert (finished(editor).errors, kinds_not_current(editor)) == ({}, ["solve", "solve"])


def test_undo_takes_back_one_tabs_steps_and_leaves_the_others(editor):
    first = start(editor)
    second = Editor(first.workspace, first.document_id)

    def order():
        return "".join(cell.id for cell in cells(first))

    first.insert("a", "text", START)
    first.insert("b", "text", "a")
    first.duplicate("a", "c")
    first.move("b", START)
    second.insert("x", "text", "a")
    first.delete("a")
    assert order() == "bxc"
    for expected in ("baxc", "axcb", "axb"):
        first.undo()
        assert order() == expected
    first.redo()
    first.delete("x")
    second.write("x", "text", "", "Still typing")
    assert (order(), first.cell("x").body["text"]) == ("axcb", "Still typing")


def test_the_worked_recommendation_says_what_its_results_show(editor):
    plan = start(editor, *(new for new in EXAMPLES[0].cells() if new.cell.kind not in ("solve", "trade-off")))
    plan.run()
    assert (finished(plan).errors, kinds_not_current(plan)) == ({}, [])
    (change,), labels = cells(plan, "change"), pctsp.load_sample("one-way-trip").labels
    before, after = (answers.result_of(change, key) for key in ("before", "after"))
    assert (before.status, after.travel < 1.05 * before.travel) == ("optimal", True)
    assert {labels[node] for node in set(after.tour) ^ set(before.tour)} == {"Leiden", "Mechelen"}
    (eindhoven,) = answers.break_evens_of(cells(plan, "break-even")[0])
    assert eindhoven.chosen
    assert eindhoven.threshold > 0.8 * eindhoven.current
