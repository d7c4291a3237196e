"""What the host of a server allows each visitor. The pool applies it to every job, whichever page sends it."""

from dataclasses import dataclass, replace
from typing import Any

from pctsp.formats.size_caps import MAX_BYTES, SizeCaps
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.workers.settings import Settings

# A file may hold a full matrix of the largest instance, at so many bytes a cost, and this much besides.
_BYTES_A_COST = 12
_SPARE_MEGABYTES = 10


@dataclass(frozen=True)
class Caps:
    seconds: float = 86_400  # the longest time limit
    nodes: int = Instance.max_nodes  # the largest instance

    @property
    def megabytes(self) -> int:
        """The size of the largest file, as uploaded and as unpacked."""
        return min(MAX_BYTES // 10**6, _SPARE_MEGABYTES + _BYTES_A_COST * self.nodes**2 // 10**6)

    @property
    def bytes(self) -> int:
        return self.megabytes * 10**6

    @property
    def deadline(self) -> float:
        """The seconds after which any job is stopped."""
        return Settings(time_limit=self.seconds).deadline

    def check_size(self, size: int) -> None:
        SizeCaps(nodes=self.nodes).check_nodes(size)

    def time_limit(self, seconds: float) -> float:
        return max(0, min(seconds, self.seconds))

    def admitted(self, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        """A job's arguments, with time limits cut to the cap. An instance above the cap is refused."""
        for argument in arguments:
            # The task of an experiment carries its instance.
            instance = getattr(argument, "instance", argument)
            if isinstance(instance, AnyInstance):
                self.check_size(instance.size)
        return tuple(
            replace(argument, time_limit=self.time_limit(argument.time_limit))
            if isinstance(argument, Settings)
            else argument
            for argument in arguments
        )
