"""How a solve is to be run."""

from dataclasses import dataclass, field
from typing import Any

# A solve is stopped from outside once it has overrun its time limit by this share and these seconds.
_OVERRUN_SHARE = 0.2
_OVERRUN_SECONDS = 10


@dataclass(frozen=True)
class Settings:
    method: str = "auto"
    time_limit: float = 10
    seed: int = 1
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def deadline(self) -> float:
        """When a solve that has not kept its time limit is stopped from outside."""
        return (1 + _OVERRUN_SHARE) * self.time_limit + _OVERRUN_SECONDS
