"""Opens the visitor's file, and reads it again after each correction."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from pctsp.analysis.editing.history import History
from pctsp.analysis.questions import edits_to_count_stops
from pctsp.analysis.side_effects import side_effects
from pctsp.formats.source import Remedy
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.streets.extract import Extract
from pctsp.streets.watch import Watch
from pctsp.ui.common.session import Session
from pctsp.ui.streets import background, sources
from pctsp.workspace.found_addresses import FoundAddresses
from pctsp.workspace.kept_table import NotMeasured
from pctsp.workspace.open_work import ChangedElsewhere
from pctsp.workspace.travel import Travel, carried, measured, travelling
from pctsp.workspace.upload import Upload

_QUESTION_OPTIONS = ("depot", "end", "objective", "min_prize", "budget", "service", "speed", "cost_per_unit", "days")


def begin(session: Session, upload: Upload) -> None:
    _read(session, upload, [])
    session.workspace.keep_uploads(upload)


def correct(session: Session, upload: Upload, **changes: Any) -> None:
    """Reads the file again. Only a file that reads well takes the place of the open instance."""
    _check_current(session, upload)
    upload.options = {key: value for key, value in (upload.options | changes).items() if value is not None}
    read_again(session, upload)


def travel_by(session: Session, upload: Upload, travel: Travel, at_hand: Sequence[AnyInstance] = ()) -> None:
    """Reads the file again, onto other streets or onto straight lines."""
    _check_current(session, upload)
    before, upload.travel = upload.as_opened(), travel
    read_again(session, upload, at_hand, before)


def read_again(
    session: Session, upload: Upload, at_hand: Sequence[AnyInstance] = (), before: Upload | None = None
) -> None:
    """Opens the file as it is corrected now, or starts the search or the measuring that this needs first."""
    _check_current(session, upload)
    before = before or upload.as_opened()  # for the way back, if this reading drops edits
    _read(session, upload, at_hand)
    session.workspace.keep_uploads(upload, before)
    _go_on(session, upload)


def find_addresses(
    session: Session, upload: Upload, source: Callable[[Watch], sources.GeocoderSource], mode: str | None = None
) -> None:
    """Searches in the background. With a `mode`, an extract also gives the streets, if the engine is there."""
    _check_current(session, upload)
    wanted, earlier = upload.addresses_to_find(), upload.addresses
    session.workspace.caps.check_size(len(wanted))

    def work(watch: Watch) -> background.Finish:
        opened = source(watch)
        geocoder, source_id = sources.ready_geocoder(opened, watch), sources.geocoder_id(opened)
        found = earlier if earlier and earlier.source_id == source_id else FoundAddresses(source_id, opened.name)
        found.look_up(wanted, geocoder, watch)

        def finish(session: Session) -> None:
            if found is not earlier:
                upload.accepted_doubts = []
            upload.addresses = found
            # Streets that came with the earlier source go with it. Any other choice of the user's stays.
            follows = upload.travel is None or (earlier is not None and upload.travel.source_id == earlier.source_id)
            if mode and follows and isinstance(opened, Extract) and source_id in sources.router_sources():
                upload.travel = Travel(opened.id, opened.name, mode)
            read_again(session, upload)

        return finish

    background.start(session, work)


def apply_remedy(session: Session, upload: Upload, remedy: Remedy) -> None:
    """Adds to the mapping and to what is left out, and replaces any other option."""
    changes = dict(remedy.arguments)
    if "columns" in changes:
        changes["columns"] = upload.options.get("columns", {}) | changes["columns"]
    if "leave_out" in changes:
        changes["leave_out"] = list(dict.fromkeys([*upload.options.get("leave_out", ()), *changes["leave_out"]]))
    correct(session, upload, **changes)


def _check_current(session: Session, upload: Upload) -> None:
    if upload is not session.workspace.upload:
        raise ChangedElsewhere


def _read(session: Session, upload: Upload, at_hand: Sequence[AnyInstance]) -> None:
    background.clear_failure(session)
    upload.account, upload.lost_edits = upload.read(), []
    history, instance, is_open = session.workspace.history, upload.account.instance, False
    try:
        if instance is not None and not upload.lacks_addresses and not upload.open_matches:
            session.workspace.caps.check_size(instance.size)
            if upload.travel is not None and instance.geographic:
                instance = travelling(instance, upload.travel, [*at_hand, history.base], own_history(session, upload))
            _open(session, upload, instance)
            upload.opened, upload.opened_options, is_open = instance.fingerprint, upload.options, True
    except NotMeasured:
        pass  # `_go_on` asks the engine
    except InputError as error:
        upload.account = replace(upload.account, instance=None, error=f"{upload.name}: {error}")
    upload.failed_on = "" if is_open else session.workspace.history.base.fingerprint


def _go_on(session: Session, upload: Upload) -> None:
    """Starts what the file waits for, if its source is open here. Otherwise the account says what is missing."""
    if not upload.failed_on:
        return
    if upload.lacks_addresses:
        # A server is sent other addresses only once the user has seen which.
        extract = upload.addresses and sources.geocoder_sources().get(upload.addresses.source_id)
        if isinstance(extract, Extract):
            find_addresses(session, upload, lambda watch: extract)
    elif not upload.open_matches and (plain := upload.account.instance) is not None and (travel := upload.travel):
        source, history = sources.router_sources().get(travel.source_id), own_history(session, upload)

        def work(watch: Watch) -> background.Finish:
            assert source is not None
            routed = measured(plain, travel, sources.ready_router(source, watch), history, watch)
            return lambda session: read_again(session, upload, [routed])

        if source is not None:
            background.start(session, work)


def own_history(session: Session, upload: Upload) -> History | None:
    """The open work, if it came from this file."""
    history = session.workspace.history
    return history if upload.opened == history.base.fingerprint else None


def _open(session: Session, upload: Upload, instance: AnyInstance) -> None:
    workspace, before = session.workspace, own_history(session, upload)
    if before is None:
        workspace.open(instance)
        return
    corrected = [key for key in _QUESTION_OPTIONS if upload.options.get(key) != upload.opened_options.get(key)]
    history, upload.lost_edits = carried(before, instance, corrected)
    if isinstance(history.instance, Instance) and history.instance.objective == "prize":
        history = history.set_up(*edits_to_count_stops(history.instance))
    workspace.revise(history, keep_earlier=bool(upload.lost_edits))
    if before.edits():
        session.remarks += side_effects(before.instance, history.instance)
