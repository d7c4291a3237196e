"""A notebook of solves and experiments."""

import os
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from pctsp.analysis.edits import Draft, Edit, edited
from pctsp.formats.source import Readable
from pctsp.notebook import archive, jupyter
from pctsp.notebook.entry import Entry, check_result
from pctsp.notebook.store import Store, home
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result


class Notebook:
    """The notebook in the SQLite file `path`, or the one that the dashboard keeps on this computer."""

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self.store = Store(home() / "notebook.sqlite" if path is None else Path(path).expanduser())

    def entries(self) -> list[Entry]:
        """Newest first."""
        return self.store.entries()

    def add(
        self,
        instance: AnyInstance,
        result: Result,
        edits: Iterable[Edit] = (),
        *,
        title: str = "",
        note: str = "",
        time_limit: float | None = 10,
        start: Sequence[int] | None = None,
        automatic: bool = False,
    ) -> Entry:
        """Keeps the `result` of solving `instance` after `edits`. `time_limit` and `start` serve to run it again."""
        edits = list(edits)
        draft = Draft(instance, edits)
        check_result(draft.instance(), result)
        body = {"name": instance.name, "problem": instance.problem, "size": len(draft.origins)}
        body |= {"edits": [edit.to_list() for edit in edits], "changes": draft.descriptions, "automatic": automatic}
        body |= {"time_limit": time_limit, "start": start and list(start), "result": result.to_dict()}
        return self.keep("solve", body, [instance], title=title, note=note)

    def keep(
        self, kind: str, body: dict[str, Any], instances: Sequence[AnyInstance] = (), title: str = "", note: str = ""
    ) -> Entry:
        """Adds an entry of any kind, with a body that JSON takes. `store.update([id], body=...)` revises it."""
        keys = tuple(instance.fingerprint for instance in instances)
        entry = Entry(kind=kind, body=body, instances=keys, title=title, note=note)
        self.store.add([entry], instances)
        return entry

    def base(self, entry: Entry) -> AnyInstance:
        """A solve's instance before its edits."""
        if entry.kind != "solve":
            raise InputError(f"The entry {entry.heading!r} is not a solve.")
        instance = self.store.instance(entry.instances[0])
        return instance if instance.name == entry.body["name"] else instance.replace(name=entry.body["name"])

    def instance(self, entry: Entry) -> AnyInstance:
        """The instance that an entry's result belongs to."""
        return edited(self.base(entry), entry.edits)

    def annotate(self, entry: Entry, *, title: str | None = None, note: str | None = None) -> None:
        if texts := {key: str(text) for key, text in (("title", title), ("note", note)) if text is not None}:
            self.store.update([entry.id], **texts)

    def delete(self, *entries: Entry) -> None:
        """`restore` can bring them back for 30 days."""
        self.store.update([entry.id for entry in entries], deleted=time.time())

    def restore(self, *entries: Entry) -> None:
        self.store.update([entry.id for entry in entries], deleted=None)

    def to_json(self) -> str:
        """The whole notebook, for `merge` to read."""
        return archive.write_archive(self.store, self.entries())

    def merge(self, source: Readable) -> int:
        """Adds the entries of an exported notebook, all or none, and counts those that were not here already."""
        return self.store.add(*archive.read_archive(source))

    def to_html(self, entries: Iterable[Entry] | None = None) -> str:
        """A report in one file that needs no internet."""
        from pctsp.notebook.report import report  # Plotly is slow to import

        return report(
            [(entry, self.instance(entry) if entry.kind == "solve" else None) for entry in self._in_order(entries)]
        )

    def to_jupyter(self, entries: Iterable[Entry] | None = None) -> str:
        """A Jupyter notebook that holds the instances, and solves them again."""
        return jupyter.write_jupyter(self.store, self._in_order(entries))

    def _in_order(self, entries: Iterable[Entry] | None) -> list[Entry]:
        return sorted(self.entries() if entries is None else entries, key=lambda entry: entry.created)
