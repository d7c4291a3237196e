"""What is known about one argument of an instance. `table.py` lists them all."""

import json
from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from pctsp.problem.fields.alignment import Alignment
from pctsp.problem.units import Units, with_unit

if TYPE_CHECKING:
    from pctsp.problem.network import Network

Arguments = dict[str, Any]  # of either kind of instance, as `arguments()` gives them


class Shape:
    """How a kind of value is checked, stored and worded, and what becomes of it when nodes are added or removed.

    This base class is the shape of a value that does not refer to any node and is stored as it is.
    """

    def aligned(self, value: Any, field: "Field", alignment: Alignment) -> Any:
        """The value with any labelled pandas input in the order of the nodes."""
        return value

    def checked(self, value: Any, field: "Field", instance: "Network") -> Any:
        """The value as the instance keeps it. The instance has its labels, and the fields that were checked before."""
        return value

    def with_new_node(self, value: Any, entry: Any, arguments: Arguments) -> Any:
        """The value with one more node after the last. `entry` is that node's own, or None where none was given."""
        return value

    def for_nodes(self, value: Any, field: "Field", kept: Sequence[int]) -> Any:
        """The value for the nodes `kept`, in that order. All others have been removed."""
        return value

    def digest(self, value: Any) -> bytes | memoryview:
        """What the value adds to an instance's fingerprint."""
        return value.data if isinstance(value, np.ndarray) else ascii(getattr(value, "digest", value)).encode()

    def to_json(self, value: Any) -> Any:
        return value

    def from_json(self, data: Any, field: "Field", size: int) -> Any:
        return data

    def from_text(self, text: str, field: "Field", arguments: Arguments) -> Any:
        """The value that a flag, or text given to `read`, stands for. `arguments` are the file's, with its labels."""
        return self.from_json(json.loads(text), field, len(arguments["labels"]))

    def text(self, field: "Field", instance: "Network") -> str | None:
        """The instance's value in a few words, or None for a value that is too large for that."""
        return None


@dataclass(frozen=True)
class Field:
    name: str  # of the argument, the attribute, the key in JSON, the flag and the edit
    label: str  # what sentences call it; for a value with one entry a node, what they call one entry
    shape: Shape
    default: Any = None
    unit: str = ""  # the attribute of `Units` in which its amounts count
    problem: str = ""  # "PCTSP" or "TSPPP", if only one of them has it
    version: int = 1  # of instance JSON that brought it
    value_versions: Mapping[str, int] = field(default_factory=dict)  # of values that came later than the field
    always_stored: bool = False  # JSON holds it at its default too
    descriptive: bool = False  # it changes no answer, so the fingerprint leaves it out
    tsplib: str = ""  # where it is not NAME for a number or a word, or NAME_SECTION for any other value
    csv: str = ""  # the role of its column in a table, where that is not the name
    help: str = ""  # for a field that `read` and the command take as an argument
    metavar: str = ""  # what the command's help calls the flag's value, if not VALUE

    def is_default(self, value: Any) -> bool:
        if value is None or self.default is None:
            return value is None
        if self.default == ():
            return isinstance(value, Sized) and len(value) == 0
        return not (value != self.default).any() if isinstance(value, np.ndarray) else bool(value == self.default)

    @property
    def csv_key(self) -> str:
        return self.csv or self.name

    def amount_text(self, amount: float | None, units: Units) -> str:
        """One of the field's amounts with its unit."""
        return with_unit(amount, getattr(units, self.unit) if self.unit else "")

    def version_of(self, value: Any) -> int:
        """The oldest version of instance JSON that holds this value."""
        return self.value_versions.get(value, self.version) if self.value_versions else self.version
