"""Opens the visitor's file, and reads it again after each correction."""

from dataclasses import replace
from typing import Any

from pctsp.analysis.editing.replay import replayed
from pctsp.analysis.questions import edits_to_count_stops
from pctsp.analysis.side_effects import side_effects
from pctsp.formats.source import Remedy
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.ui.common.session import Session
from pctsp.workspace.open_work import ChangedElsewhere
from pctsp.workspace.upload import Upload

_QUESTION_OPTIONS = ("depot", "end", "objective", "min_prize", "budget", "service", "speed", "cost_per_unit", "days")


def begin(session: Session, upload: Upload) -> None:
    _read(session, upload)
    session.workspace.keep_uploads(upload)


def correct(session: Session, upload: Upload, **changes: Any) -> None:
    """Reads the file again. Only a file that reads well takes the place of the open instance."""
    if upload is not session.workspace.upload:
        raise ChangedElsewhere
    before = upload.as_opened()  # for the way back, if this correction drops edits
    upload.options = {key: value for key, value in (upload.options | changes).items() if value is not None}
    _read(session, upload)
    session.workspace.keep_uploads(upload, before)


def apply_remedy(session: Session, upload: Upload, remedy: Remedy) -> None:
    """Adds to the mapping and to what is left out, and replaces any other option."""
    changes = dict(remedy.arguments)
    if "columns" in changes:
        changes["columns"] = upload.options.get("columns", {}) | changes["columns"]
    if "leave_out" in changes:
        changes["leave_out"] = list(dict.fromkeys([*upload.options.get("leave_out", ()), *changes["leave_out"]]))
    correct(session, upload, **changes)


def _read(session: Session, upload: Upload) -> None:
    upload.account, upload.lost_edits = upload.read(), []
    try:
        if (instance := upload.account.instance) is not None:
            _open(session, upload, instance)
            upload.opened, upload.opened_options = instance.fingerprint, upload.options
    except InputError as error:
        upload.account = replace(upload.account, instance=None, error=f"{upload.name}: {error}")
    upload.failed_on = session.workspace.history.base.fingerprint if upload.account.error else ""


def _open(session: Session, upload: Upload, instance: AnyInstance) -> None:
    workspace, before = session.workspace, session.workspace.history
    if upload.opened != before.base.fingerprint:
        workspace.open(instance)
        return
    corrected = [key for key in _QUESTION_OPTIONS if upload.options.get(key) != upload.opened_options.get(key)]
    history, upload.lost_edits = replayed(before, instance, corrected)
    if isinstance(history.instance, Instance) and history.instance.objective == "prize":
        history = history.set_up(*edits_to_count_stops(history.instance))
    workspace.revise(history, keep_earlier=bool(upload.lost_edits))
    if before.edits():
        session.remarks += side_effects(before.instance, history.instance)
