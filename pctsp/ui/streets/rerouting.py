"""Puts the open work on streets or back on straight lines, with its edits."""

from collections.abc import Callable, Sequence

from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.streets.travel import check_places
from pctsp.streets.watch import Watch
from pctsp.ui.common.session import Session
from pctsp.ui.solve.reading.upload import travel_by
from pctsp.ui.streets import background, sources
from pctsp.workspace.travel import Travel, carried, measured, travelling


def use_streets(session: Session, source: Callable[[Watch], sources.RouterSource], mode: str) -> None:
    """Starts the work in the background. Nothing changes until it is done."""
    workspace = session.workspace
    _check_open(session)
    history = workspace.history
    check_places(history.base)
    workspace.caps.check_size(history.base.size)

    def work(watch: Watch) -> background.Finish:
        router = sources.ready_router(source(watch), watch)
        travel = Travel(router.id, router.name, mode, Travel.of(history.base).margin)
        routed = measured(history.base, travel, router, history, watch)
        return lambda session: _change(session, travel, [routed])

    background.start(session, work)


def use_straight_lines(session: Session) -> None:
    _check_open(session)
    background.give_up(session)
    if session.workspace.instance.streets is not None:
        _change(session, Travel(), [])


def _check_open(session: Session) -> None:
    session.workspace.check_same_nodes()
    if (upload := session.workspace.upload) is not None and upload.failed_on:
        raise InputError(f"{upload.name} is not open yet. Finish its corrections on the Solve page, or forget it.")


def _change(session: Session, travel: Travel, at_hand: Sequence[AnyInstance]) -> None:
    workspace = session.workspace
    if workspace.upload is not None:
        travel_by(session, workspace.upload, travel, at_hand)
        return
    history, lost = carried(workspace.history, travelling(workspace.history.base, travel, at_hand, workspace.history))
    workspace.revise(history, keep_earlier=bool(lost))
    if lost:
        session.remarks.append(f"These edits do not fit the new way to travel: {'; '.join(lost)}.")
