"""The bodies of the cells that ask no question."""

from collections.abc import Iterable
from typing import Any

from msgspec import Struct

from pctsp.analysis.editing.edits import Edit
from pctsp.notebook.schema import FieldError, Json

StoredEdits = list[list[Any]]  # each as `Edit.to_list` gives it


def stored_edits(edits: Iterable[Edit]) -> StoredEdits:
    return [edit.to_list() for edit in edits]


def read_edits(stored: StoredEdits) -> list[Edit]:
    try:
        return list(map(Edit.from_list, stored))
    except (TypeError, ValueError):
        raise FieldError("an edit is not a list of its kind, its nodes and its values") from None


class Body(Struct, frozen=True, kw_only=True, omit_defaults=True, tag_field="kind"):
    """The tag of each subclass is its cell's `kind`, which is stored beside the body."""

    note: str = ""

    def all_edits(self) -> list[Edit]:
        """The edits that lead from the stored instance to the one that the cell is about."""
        return []


class TextBody(Body, frozen=True, tag="text"):
    text: str  # in Markdown


class InstanceBody(Body, frozen=True, tag="instance"):
    name: str
    edits: StoredEdits

    def all_edits(self) -> list[Edit]:
        return read_edits(self.edits)


class ExperimentBody(Body, frozen=True, tag="experiment"):
    experiment: Json  # as `Results.to_body` gives it
    view: str  # "summary", "differences", "runs" or the name of a chart
    settings: Json  # of that chart


class LessonBody(Body, frozen=True, tag="lesson"):
    """One step of a lesson, as it was seen. The title and the text are plain, and the formulas are LaTeX."""

    title: str
    text: str
    formulas: list[str]
    address: Json  # of the step
    name: str  # of the instance
    figures: list[Json]


class TableBody(Body, frozen=True, tag="table"):
    name: str
    rows: Any  # a history entry of an unknown kind is shown as a table, so this may be anything

    def scalar_rows(self) -> list[dict[str, object]]:
        """The rows, without the values that a table's cell cannot hold."""
        return [
            {key: value for key, value in row.items() if not isinstance(value, list | dict)}
            for row in (self.rows if isinstance(self.rows, list) else [])
            if isinstance(row, dict)
        ]
