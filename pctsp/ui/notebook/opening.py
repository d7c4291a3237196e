"""Opens a cell on the page that it came from."""

from typing import Any, cast

from pctsp.analysis.editing.history import Edits, History
from pctsp.notebook.bodies import intact, reading
from pctsp.notebook.cell import Cell
from pctsp.notebook.checking import checked_cell
from pctsp.notebook.kinds.body import ExperimentBody, LessonBody
from pctsp.notebook.kinds.question import Question
from pctsp.notebook.kinds.trade_off import TradeOffQuestion
from pctsp.notebook.store import Store
from pctsp.ui.common.session import Session
from pctsp.ui.compare import experiments
from pctsp.ui.learn.address import open_lesson
from pctsp.ui.what_if import address
from pctsp.workers.solving import Settings
from pctsp.workers.study import trade_off_job


def open_cell(session: Session, cell: Cell) -> None:
    """A question opens with the instance that its answer belongs to. Its edits can be undone one by one."""
    workspace, store = session.workspace, session.workspace.notebook.store
    check_stored(store, cell)
    content = cell.content
    if isinstance(content, ExperimentBody):
        instances = [store.instance(key) for key in cell.instances]
        experiments.show(session, content.experiment, instances, content.view, **content.settings)
        return
    base = store.instance(cell.instances[0], cell.body["name"])
    if isinstance(content, LessonBody):
        open_lesson(session, content.address, base)
        return
    edits = cell.edits()
    steps: list[Edits] = [(edit,) for edit in edits]
    results, settings = {}, None
    if isinstance(content, Question):
        if change := content.own_edits().get("change"):
            steps.append(tuple(change))
        results = {(*edits, *further): result for further, result in content.results().items()}
        stored = content.settings
        limit = workspace.caps.seconds if stored.time_limit is None else stored.time_limit
        settings = Settings(stored.method, limit, cast(int, stored.seed), stored.options)
    workspace.open_history(History(base, steps=tuple(steps)), results, settings)
    if isinstance(content, TradeOffQuestion) and content.answer:
        workspace.study(address.curve_name(content.over), trade_off_job, [], content.curve())
    if cell.kind in ("instance", "solve"):
        session.next_page = "Solve"
    else:
        address.show(session, cast(Any, cell.kind), *map(cell.body.get, ("node", "position", "over")))


def check_stored(store: Store, cell: Cell) -> None:
    """Refuses a damaged cell before any page is given it. One stored before version 3 has no checksum to show that."""
    intact(cell.body)
    with reading("This cell"):
        checked_cell(cell, {key: store.instance(key) for key in cell.instances})
