"""Opens a cell on the page that it came from."""

from typing import Any, cast

from pctsp.analysis.editing.history import Edits, History
from pctsp.notebook import answers
from pctsp.notebook.bodies import intact, reading
from pctsp.notebook.cell import Cell
from pctsp.notebook.checking import checked_cell
from pctsp.notebook.store import Store
from pctsp.problem.result import Result
from pctsp.ui.common.session import Session
from pctsp.ui.compare import experiments
from pctsp.ui.learn.address import open_lesson
from pctsp.ui.what_if import address
from pctsp.workers.solving import Settings
from pctsp.workers.study import trade_off_job


def open_cell(session: Session, cell: Cell) -> None:
    """A question opens with the instance that its answer belongs to. Its edits can be undone one by one."""
    check_stored(session.workspace.notebook.store, cell)
    store, body = session.workspace.notebook.store, cell.body
    if cell.kind == "experiment":
        instances = [store.instance(key) for key in cell.instances]
        experiments.show(session, body["experiment"], instances, body["view"], **body["settings"])
        return
    base = store.instance(cell.instances[0], body["name"])
    if cell.kind == "lesson":
        open_lesson(session, body["address"], base)
        return
    steps: list[Edits] = [(edit,) for edit in cell.edits()]
    if change := cell.edits("change"):
        steps.append(tuple(change))
    history = History(base, steps=tuple(steps))
    session.workspace.open_history(history, _results(cell), _settings(cell, session.workspace.caps.seconds))
    if cell.kind == "trade-off" and body["answer"]:
        session.workspace.study(address.curve_name(body["over"]), trade_off_job, [], answers.points_of(cell))
    if cell.kind in ("instance", "solve"):
        session.next_page = "Solve"
    else:
        address.show(session, cast(Any, cell.kind), body.get("node"), body.get("position"), body.get("over"))


def check_stored(store: Store, cell: Cell) -> None:
    """Refuses a damaged cell before any page is given it. One stored before version 3 has no checksum to show that."""
    intact(cell.body)
    with reading("This cell"):
        checked_cell(cell, {key: store.instance(key) for key in cell.instances})


def _results(cell: Cell) -> dict[Edits, Result]:
    """The results in a cell's answer, by the edits that they belong to."""
    answer, edits = cell.body.get("answer") or {}, tuple(cell.edits())
    states = {"result": edits, "best": edits, "before": edits, "after": (*edits, *cell.edits("change"))}
    return {state: answers.result_of(cell, key) for key, state in states.items() if answer.get(key)}


def _settings(cell: Cell, most_seconds: float) -> Settings | None:
    if (stored := cell.body.get("settings")) is None:
        return None
    limit = most_seconds if stored["time_limit"] is None else stored["time_limit"]
    return Settings(stored["method"], limit, stored["seed"], stored["options"])
