"""What an instance on real streets keeps besides its tables, so that it opens with no routing engine."""

from dataclasses import dataclass, field

Point = tuple[float, float]  # latitude and longitude
Leg = tuple[Point, Point]

MODES = {"car": "by car", "bicycle": "by bicycle", "foot": "on foot"}
CREDIT = "© OpenStreetMap contributors"


@dataclass(eq=False)
class KnownWays:
    """The engine's answers so far. They go by place and not by node, so all edited copies of an instance share them."""

    joins: dict[Point, Point | None] = field(default_factory=dict)  # where each place joins the streets, if it does
    shapes: dict[Leg, str] = field(default_factory=dict)  # of the legs of solved tours, as encoded polylines
    legs: dict[Leg, tuple[float, float]] = field(default_factory=dict)  # metres and seconds of added or moved stops


@dataclass(frozen=True)
class Streets:
    source_id: str  # the `id` of the router. It names no path and no address, so a file cannot cause a call.
    source_name: str
    mode: str
    margin: float = 0  # the share that was added to the engine's times
    known: KnownWays = field(default_factory=KnownWays, compare=False)
