"""One browser session, and the way that its input reaches the workspace exactly once.

Streamlit may abandon a run of the page at any call, and the browser sends every widget's value again with each
interaction. So callbacks only queue actions, widgets are compared with the value last seen, and both are settled in
one place before anything is drawn.
"""

import contextlib
import copy
import re
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from pctsp.problem.errors import InputError
from pctsp.ui.server.hosts import BROWSER_COOKIE
from pctsp.ui.server.server import ALONE, SERVER
from pctsp.workspace.workspace import Workspace

_LINK = re.compile(r"[A-Za-z0-9_-]{32}")
_CHANGED_ELSEWHERE = "This page now has the changes that were made in another tab."


@dataclass
class _Binding:
    key: str
    seen: Any
    write: Callable[[Any], object]


@dataclass
class Session:
    workspace: Workspace
    memory: dict[str, Any] = field(default_factory=dict)  # what pages keep between runs
    actions: list[Callable[[], object]] = field(default_factory=list)
    next_page: str = ""  # the title of a page that an action wants to go to
    _bindings: dict[str, _Binding] = field(default_factory=dict)
    _uploads: dict[str, list[str]] = field(default_factory=dict)  # the ids of each uploader's last files
    errors: list[str] = field(default_factory=list)  # shown until the visitor does something else
    remarks: list[str] = field(default_factory=list)  # what else the last edit changed; shown until the next
    # After a restart a tab still sends its old widgets' values, which no new key may match.
    _keys_made: int = field(default_factory=lambda: secrets.randbelow(10**9))
    _page: str = ""

    def later(self, action: Callable[..., object], *arguments: Any) -> Callable[[], None]:
        """A widget's callback. The action runs after what was typed has been taken, and may raise `InputError`."""
        return lambda: self.then(action, *arguments)

    def then(self, action: Callable[..., object], *arguments: Any) -> None:
        """Queues an action now.

        An action that is abandoned runs again. So one that has changed something makes no call of Streamlit's
        afterwards, and queues that call here.
        """
        self.actions.append(lambda: action(*arguments))

    def on_upload(self, key: str, action: Callable[..., object], *arguments: Any) -> Callable[[], None]:
        """As `later`, with what the uploader `key` holds as the last argument: a file, a list of them, or None.

        Files that a lagging browser sends again are not a new upload.
        """

        def changed() -> None:
            held = st.session_state.get(key)
            files = [file.file_id for file in (held if isinstance(held, list) else [held]) if file is not None]
            if files:
                if files == self._uploads.get(key):
                    return
                self._uploads[key] = files
            self.then(action, *arguments, held)

        return changed

    def bind(self, name: str, value: Any, write: Callable[[Any], object]) -> str:
        """The key for a widget that shows `value`; `write` gets each value that the user enters.

        When the value changes by other means the widget is replaced, and what the old one still sends is ignored.
        """
        binding = self._bindings.get(name)
        if binding is None or binding.seen != value or binding.key not in st.session_state:
            binding = self._bindings[name] = _Binding(self.new_key(name), value, write)
        binding.write = write
        return binding.key

    def watch(self, name: str, key: str, write: Callable[[Any], object]) -> None:
        """Hands `write` each new state of the widget `key`, for one that `bind` does not suit."""
        if name not in self._bindings or self._bindings[name].key != key:
            self._bindings[name] = _Binding(key, None, write)

    def new_key(self, name: str) -> str:
        self._keys_made += 1
        return f"{name}-{self._keys_made}"

    def arrive(self, page: str) -> None:
        """Begins a run of the page, by settling all that the visitor did since the last."""
        if SERVER.shared and st.query_params.get("notebook") != self.workspace.owner:
            st.query_params["notebook"] = self.workspace.owner
        SERVER.note_use(self.workspace, st.context.cookies.get(BROWSER_COOKIE, ""))
        values = [(binding, st.session_state.get(binding.key, binding.seen)) for binding in self._bindings.values()]
        entered = [(binding, value) for binding, value in values if value != binding.seen]
        with self.workspace.turn():
            if entered or self.actions or page != self._page:
                self.errors.clear()
            if page != self._page:
                self.remarks.clear()
            elif self.workspace.is_behind:
                self.remarks[:] = [_CHANGED_ELSEWHERE]
            history, old_remarks = self.workspace.history, 0 if self.workspace.is_behind else len(self.remarks)
            for binding, value in entered:
                binding.seen = copy.deepcopy(value)
                with self.guarded():
                    binding.write(value)
            if page != self._page:
                self._page, self._bindings = page, {}
            self.settle_actions()
            if self.workspace.history is not history:
                del self.remarks[:old_remarks]

    def settle_actions(self) -> None:
        while self.actions:
            with self.guarded():
                self.actions[0]()
            del self.actions[0]

    @contextlib.contextmanager
    def guarded(self) -> Iterator[None]:
        """Turns bad input into a message at the top of the page."""
        try:
            yield
        except InputError as error:
            self.errors.append(str(error))
        except Exception:
            self.actions.clear()  # or the same fault would end every later run
            raise


def current_session() -> Session:
    if "session" not in st.session_state:
        owner = ALONE
        if SERVER.shared:
            link = st.query_params.get("notebook", "")
            owner = link if _LINK.fullmatch(link) else secrets.token_urlsafe(24)
        st.session_state["session"] = Session(SERVER.workspace_for(owner))
    return st.session_state["session"]
