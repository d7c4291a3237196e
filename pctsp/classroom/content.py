"""What a link holds.

A link holds data as it was when it was shared, and no reference to the sender's notebook.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from pctsp.formats import json_format
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result


@dataclass(frozen=True)
class Content:
    """The parts that a link may hold. Which it has follows from its kind."""

    instance: AnyInstance | None = None  # also of a lesson on the sender's own instance, and of a challenge
    result: Result | None = None
    lesson: Mapping[str, str] = field(default_factory=dict)  # the address of a lesson's step
    document: str = ""  # as the notebook packs it

    def to_dict(self) -> dict[str, Any]:
        instance = None if self.instance is None else json_format.to_dict(self.instance)
        return {
            "instance": _without_shapes(instance) if instance and self.result is None else instance,
            "result": None if self.result is None else self.result.to_dict(),
            "lesson": dict(self.lesson),
            "document": self.document,
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls(
            None if data["instance"] is None else json_format.from_dict(data["instance"]),
            None if data["result"] is None else Result.from_dict(data["result"]),
            data["lesson"],
            data["document"],
        )


def document_without_ways(packed: str) -> str:
    """For a document that is shared without its results."""
    archive = json.loads(packed)
    instances = {key: _without_shapes(instance) for key, instance in archive["instances"].items()}
    return packed if instances == archive["instances"] else json.dumps(archive | {"instances": instances})


def _without_shapes(instance: dict[str, Any]) -> dict[str, Any]:
    """An instance on streets keeps the ways of its solved tours, which would give the solution away."""
    if "streets" not in instance:
        return instance
    return instance | {"streets": [entry for entry in instance["streets"] if entry["kind"] != "shape"]}
