"""Which work a visitor has open. All their tabs share it, and the notebook's file keeps it at every change."""

import contextlib
import copy
import threading
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

import msgspec

from pctsp.analysis.editing.edits import Edit
from pctsp.analysis.editing.history import Edits, History, numerical
from pctsp.formats.samples import list_samples, sample_name
from pctsp.methods import find_method
from pctsp.notebook.bodies import reading
from pctsp.notebook.entry import Entry
from pctsp.notebook.notebook import Notebook
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.options import SEED
from pctsp.problem.result import Result
from pctsp.workers.caps import Caps
from pctsp.workers.settings import Settings
from pctsp.workspace.upload import Upload, decode_uploads, encode_uploads, still_needed
from pctsp.workspace.work import EarlierWork, Work, with_earlier


class ChangedElsewhere(InputError):
    """An action was meant for a state that another tab has replaced since."""

    def __init__(self, message: str = "") -> None:
        super().__init__(
            message
            or "Another tab has changed what is open, so this action was not carried out. "
            "The page now shows the latest state; repeat the action if you still want it."
        )


@dataclass(frozen=True)
class _State:
    work: Work
    settings: Settings
    earlier: tuple[EarlierWork, ...] = ()
    unsaved: Mapping[str, AnyInstance] = field(default_factory=dict)  # by work's id: bases that the store may lack


@dataclass
class _Shared:
    """What all tabs of a visitor have in common."""

    latest: _State
    revision: str | None = None  # of the body that was last read from the notebook's file, or written to it
    uploads: list[Upload] | None = None  # the latest first; they are read from the file when they are first needed
    lock: threading.RLock = field(default_factory=threading.RLock)


class OpenWork:
    """One tab's view of the open work. It changes only in the tab's own `turn`, so a page is drawn from one state."""

    def __init__(self, notebook: Notebook, caps: Caps) -> None:
        self.notebook = notebook
        self.caps = caps
        self.save_errors: dict[str, str] = {}  # why something is not in the notebook
        first = Work(History(list_samples()[0].load()), opened=0)
        self._state = _State(first, Settings(time_limit=caps.time_limit(Settings.time_limit)))
        self._shared = _Shared(self._state)
        self._shown: History | None = None  # what the tab showed when the visitor acted, if that is out of date
        self._in_turn = False
        with self._saving("workspace"):
            if (stored := notebook.store.workspace()) is None:
                first.load_results(notebook.store)
            else:
                self._restore(*stored)
        self._state = self._shared.latest

    def fork(self) -> Self:
        """The view of another tab, or of the same tab after a refresh."""
        other = copy.copy(self)
        other._state, other._shown, other._in_turn = self._shared.latest, None, False
        return other

    @property
    def work(self) -> Work:
        return self._state.work

    @property
    def history(self) -> History:
        return self.work.history

    @property
    def instance(self) -> AnyInstance:
        return self.history.instance

    @property
    def settings(self) -> Settings:
        return self._state.settings

    @property
    def earlier(self) -> tuple[EarlierWork, ...]:
        """What was open before, the latest first."""
        return self._state.earlier

    @property
    def is_behind(self) -> bool:
        """Whether another tab has changed the instance since this one last looked."""
        return self._shown is not None or self._shared.latest.work.history is not self.history

    @contextlib.contextmanager
    def turn(self) -> Iterator[None]:
        """Takes over the latest state, and keeps the other tabs from changing it until the block ends."""
        with self._shared.lock:
            if self._in_turn:
                yield
                return
            self._follow_other_servers()
            if self._shown is None and self.is_behind:
                self._shown = self.history
            self._state, self._in_turn = self._shared.latest, True
            try:
                yield
                self._shown = None
            except InputError:
                self._shown = None
                raise
            finally:
                self._in_turn = False

    def check_same_state(self) -> None:
        """For an action that depends on all that the visitor saw, such as Undo."""
        if self._shown is not None:
            raise ChangedElsewhere

    def check_same_nodes(self) -> None:
        """For an action that names nodes or gives amounts. It keeps its meaning while nodes and units are the same."""
        if self._shown is not None and _meaning(self._shown) != _meaning(self.history):
            raise ChangedElsewhere

    def edit(self, *edits: Edit) -> None:
        with self.turn():
            self.check_same_nodes()
            self._move(self.history.do(*edits))

    def set_up(self, *edits: Edit) -> None:
        """Changes the starting point, unless what-if edits have been made."""
        with self.turn():
            self.check_same_nodes()
            self._move(self.history.set_up(*edits))

    def go_to(self, history: History) -> None:
        """Moves to another state of the same base."""
        with self.turn():
            self.check_same_state()
            self._move(history)

    def revise(self, history: History, keep_earlier: bool = False) -> None:
        """Replaces the base too, as a new reading of its file does. It stays the same piece of work."""
        with self.turn():
            self.caps.check_size(_largest_size(history))
            is_same = history.base == self.history.base and history.instance == self.instance
            if is_same and numerical(history.edits()) == self.work.key():
                self._commit(work=replace(self.work, history=history))
            else:
                self._replace(Work(history, remembered=self.work.remembered), keep_earlier)

    def open(self, instance: AnyInstance) -> None:
        self.open_history(History(instance))

    def open_derived(self, instance: AnyInstance) -> None:
        """Opens another problem on the places of the open one, which becomes its `origin`."""
        with self.turn():
            self.check_same_nodes()
            self._replace(Work(History(instance), origin=self.work.id))

    def open_history(
        self, history: History, results: Mapping[Edits, Result] | None = None, settings: Settings | None = None
    ) -> None:
        """Opens an instance with its edits, and with the results that are known for some of its states."""
        with self.turn():
            work = Work(history)
            if not EarlierWork.of(work).is_same_as(EarlierWork.of(self.work)):
                self._replace(work)
            self.work.results.update({numerical(edits): result for edits, result in (results or {}).items()})
            if settings is not None:
                self.choose(settings)

    def reopen(self, entry: Entry) -> None:
        """Opens an entry's instance, edits and result. Its edits can be undone one by one."""
        result, limit = entry.result, entry.body["time_limit"]
        history = History(self.notebook.base(entry), steps=tuple((edit,) for edit in entry.edits))
        with self.turn():
            self._replace(Work(history, reopened=entry.id, results={numerical(entry.edits): result}))
            seconds = self.caps.seconds if limit is None else limit
            self.choose(Settings(result.method, seconds, result.seed, result.options))

    def return_to(self, work_id: str) -> None:
        """Opens earlier work again, as it was left."""
        with self.turn():
            if work_id == self.work.id:
                return
            found = next((work for work in self.earlier if work.id == work_id), None)
            if found is None:
                raise ChangedElsewhere
            self._replace(found.load(self.notebook.store, self._state.unsaved.get(found.id)))

    @property
    def origin(self) -> EarlierWork | None:
        return next((work for work in self.earlier if work.id == self.work.origin), None)

    def choose(self, settings: Settings) -> None:
        with self.turn():
            if (settings := self._allowed(settings, self.instance)) != self.settings:
                self._commit(settings=settings)

    def remember(self, name: str, value: Any) -> None:
        """Keeps a value that JSON takes with the open work, in `work.remembered`."""
        with self.turn():
            if self.work.remembered.get(name) != value:
                self._commit(work=replace(self.work, remembered={**self.work.remembered, name: value}))

    @property
    def upload(self) -> Upload | None:
        """The file that the open instance came from, or a later one that could not take its place."""
        base = self.history.base.fingerprint
        return next((upload for upload in self._uploads() if base in (upload.opened, upload.failed_on)), None)

    def keep_uploads(self, *uploads: Upload, without: Upload | None = None) -> None:
        """Stores these as the latest. Others stay for as long as their instances are open or among the earlier work."""
        with self._shared.lock, self._saving("upload"):
            bases = {self.history.base.fingerprint, *(work.fingerprint for work in self.earlier)}
            others = [upload for upload in self._uploads() if upload not in (*uploads, without)]
            self._shared.uploads = still_needed([*uploads, *others], bases)
            self.notebook.store.set_upload(encode_uploads(self._shared.uploads))

    def _uploads(self) -> list[Upload]:
        with self._shared.lock:
            if self._shared.uploads is None:
                self._shared.uploads = []
                with self._saving("upload"):
                    data = self.notebook.store.upload()
                    self._shared.uploads = [] if data is None else decode_uploads(data)
            return self._shared.uploads

    def _move(self, history: History) -> None:
        """Work on the present state is stopped, unless only the names of units differ."""
        if history is self.history:
            return
        self.caps.check_size(history.instance.size)
        old, new = self.work, replace(self.work, history=history)
        if new.key() != old.key():
            if history.instance == self.instance and old.key() in old.results:
                old.results.setdefault(new.key(), old.results[old.key()])
            old.stop()
            new = replace(new, studies={})
        self._commit(work=new)

    def _replace(self, work: Work, keep_earlier: bool = True) -> None:
        self.caps.check_size(_largest_size(work.history))
        old, settings = self.work, self.settings
        earlier = tuple(each for each in self.earlier if each.id != work.id)
        if keep_earlier and (old.id == work.origin or _is_worth_keeping(old)):
            earlier = with_earlier(earlier, EarlierWork.of(old), work.origin)
        if work.history.instance.problem != self.instance.problem:
            settings = replace(settings, method="auto", options={})
        old.stop()
        self._shown = None  # whatever follows in this turn is meant for the work that it has opened
        bases = {**self._state.unsaved, old.id: old.history.base}
        unsaved = {each.id: bases[each.id] for each in earlier if each.id in bases}
        self._commit(work=work, settings=settings, earlier=earlier, unsaved=unsaved)

    def _commit(self, **changes: Any) -> None:
        state = self._state = self._shared.latest = replace(self._state, **changes)
        revision = uuid.uuid4().hex
        body = EarlierWork.of(state.work).to_body() | {"settings": asdict(state.settings), "revision": revision}
        del body["instance"]  # the store keeps the open work's key beside its body
        body["earlier"] = [work.to_body() for work in state.earlier]
        with self._saving("workspace"):
            self.notebook.store.set_workspace(state.work.history.base, body, others=list(state.unsaved.values()))
            self._shared.revision = revision
            self._state = self._shared.latest = replace(state, unsaved={})

    def _follow_other_servers(self) -> None:
        """Two dashboards may run on one notebook."""
        with contextlib.suppress(InputError):  # a write reports a file that fails
            stored = self.notebook.store.workspace()
            if stored is not None and stored[1].get("revision") != self._shared.revision:
                self._shared.uploads = None
                self._restore(*stored)

    def _restore(self, key: str, body: dict[str, Any]) -> None:
        self._shared.revision = body.get("revision")
        with reading("The work that was open"):
            earlier = msgspec.convert(body.get("earlier", ()), tuple[EarlierWork, ...])
            self._shared.latest = replace(self._shared.latest, earlier=earlier)
            settings = Settings(**body["settings"])
            work = msgspec.convert(body | {"instance": key}, EarlierWork).load(self.notebook.store)
        if _largest_size(work.history) > self.caps.nodes:  # it waits for a server that allows its size
            self._shared.latest = replace(
                self._shared.latest, earlier=with_earlier(earlier, EarlierWork.of(work), None)
            )
        else:
            self._shared.latest = _State(work, self._allowed(settings, work.history.instance), earlier)

    def _allowed(self, settings: Settings, instance: AnyInstance) -> Settings:
        """The settings, as far as the problem and the host allow."""
        try:
            find_method(settings.method, instance.problem).checked(settings.options)
            SEED.checked(settings.seed)
        except InputError:  # as from an entry that another version made
            settings = Settings(time_limit=settings.time_limit)
        return replace(settings, time_limit=self.caps.time_limit(settings.time_limit))

    @contextlib.contextmanager
    def _saving(self, what: str) -> Iterator[None]:
        """A notebook that fails is reported, and the work goes on."""
        try:
            yield
            self.save_errors.pop(what, None)
        except InputError as error:
            self.save_errors[what] = str(error)


def _meaning(history: History) -> tuple[Any, ...]:
    """What gives an edit's node indices and amounts their meaning."""
    return history.base.fingerprint, history.instance.labels, history.instance.shown_units


def _is_worth_keeping(work: Work) -> bool:
    """A sample or a derived problem can be had again by choosing it, as long as it has no edits."""
    return bool(work.history.edits() or work.history.undone) or not (sample_name(work.history.base) or work.origin)


def _largest_size(history: History) -> int:
    """A before and after solves the base too, which is larger than the instance if edits removed nodes."""
    return max(history.base.size, history.instance.size)
