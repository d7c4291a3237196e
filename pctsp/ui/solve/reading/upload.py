"""A file that the user opened, with their corrections to how it is read."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from pctsp.analysis.editing.replay import replayed
from pctsp.formats.account import Account, account_of
from pctsp.formats.options import ARGUMENT_IN_MESSAGE
from pctsp.formats.source import Remedy
from pctsp.problem.errors import InputError
from pctsp.ui.common.session import Session


@dataclass
class Upload:
    name: str
    content: bytes
    options: dict[str, Any] = field(default_factory=dict)  # the corrections, as arguments of `read`
    account: Account = field(default_factory=lambda: Account("", None))
    opened: str = ""  # the fingerprint of the last instance that it gave
    unfolded: bool = False
    lost_edits: list[str] = field(default_factory=list)  # those that the last correction left no place for


def begin(session: Session, upload: Upload) -> None:
    session.memory["upload"] = upload
    correct(session, upload)
    upload.unfolded = bool(upload.account.error)


def correct(session: Session, upload: Upload, **changes: Any) -> None:
    """Reads the file again. Only a file that reads well takes the place of the open instance."""
    upload.options = {key: value for key, value in (upload.options | changes).items() if value is not None}
    account = account_of(upload.content, name=upload.name, **upload.options)
    upload.account = replace(account, error=_without_arguments(account.error))
    upload.lost_edits = []
    instance = upload.account.instance
    if instance is None:
        return
    notices = tuple(map(_without_arguments, instance.notices))
    if notices != instance.notices:
        instance = instance.replace(notices=notices)
    workspace, history = session.workspace, session.workspace.history
    try:
        if upload.opened == history.base.fingerprint:
            # A setting that the correction itself names would otherwise undo it at once.
            setup = tuple(edit for edit in history.setup if edit.kind not in changes)
            history, upload.lost_edits = replayed(replace(history, setup=setup), instance)
            workspace.open_history(history)
        else:
            workspace.open(instance)
        upload.opened = instance.fingerprint
    except InputError as error:
        upload.account = replace(upload.account, instance=None, error=f"{upload.name}: {error}")


def _without_arguments(message: str) -> str:
    """On the page, buttons and fields stand in for the arguments of `read` that a message names."""
    return re.sub(rf"{ARGUMENT_IN_MESSAGE.pattern}(?: {ARGUMENT_IN_MESSAGE.pattern})*", "a correction", message)


def apply_remedy(session: Session, upload: Upload, remedy: Remedy) -> None:
    """Adds to the mapping and to what is left out, and replaces any other option."""
    changes = dict(remedy.arguments)
    if "columns" in changes:
        changes["columns"] = upload.options.get("columns", {}) | changes["columns"]
    if "leave_out" in changes:
        changes["leave_out"] = [*upload.options.get("leave_out", ()), *changes["leave_out"]]
    correct(session, upload, **changes)
