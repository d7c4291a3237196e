"""What an instance on real streets keeps besides its tables, so that it opens with no routing engine."""

from dataclasses import dataclass, field
from typing import Self

from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError

Point = tuple[float, float]  # latitude and longitude
Leg = tuple[Point, Point]

MODES = {"car": "by car", "bicycle": "by bicycle", "foot": "on foot"}
CREDIT = "© OpenStreetMap contributors"
FAR_METRES = 200  # an engine moves each place to the nearest street; the user is told if that is further than this
MOST_MARGIN = 3


@dataclass(eq=False)
class KnownWays:
    """The engine's answers so far. They go by place and not by node, so all edited copies of an instance share them.

    They only ever grow, and any thread may add to them.
    """

    joins: dict[Point, Point | None] = field(default_factory=dict)  # where each place joins the streets, if it does
    shapes: dict[Leg, str] = field(default_factory=dict)  # of the legs of solved tours, as encoded polylines
    legs: dict[Leg, tuple[float, float]] = field(default_factory=dict)  # metres and seconds of added or moved stops

    def learn(self, other: Self) -> None:
        """Adds the answers that only `other` has."""
        self.joins |= other.joins | self.joins
        self.shapes |= other.shapes | self.shapes
        self.legs |= other.legs | self.legs


@dataclass(frozen=True)
class Streets:
    source_id: str  # the `id` of the router. It names no path and no address, so a file cannot cause a call.
    source_name: str
    mode: str
    margin: float = 0  # the share that was added to the engine's times
    known: KnownWays = field(default_factory=KnownWays, compare=False, repr=False)
    # The engine's own times, for an instance that has no `times` because its lengths are distances.
    seconds: Floats | None = field(default=None, compare=False, repr=False)
    # Places that an edit has removed or moved. A file of this instance says nothing of them.
    former_places: frozenset[Point] = field(default=frozenset(), compare=False, repr=False)

    @property
    def text(self) -> str:
        """Such as "by car on the streets of monaco.osm.pbf, with 15% added to the times"."""
        margin = f", with {self.margin * 100:g}% added to the times" if self.margin else ""
        return f"{MODES[self.mode]} on the streets of {self.source_name}{margin}"


def checked_mode(mode: object) -> str:
    if not isinstance(mode, str) or mode not in MODES:
        raise InputError(f"The mode is {mode!r}; it must be one of {', '.join(MODES)}.")
    return mode


def checked_margin(margin: object) -> float:
    """A share, given as a number such as 0.15 or as text such as "15%"."""
    text = str(margin).strip().replace(",", ".")
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = -1
    if not 0 <= share <= MOST_MARGIN:
        raise InputError(
            f"The margin is {str(margin)[:40]!r}; give a share from 0% to {MOST_MARGIN:.0%}, such as 15% or 0.15."
        )
    return share
