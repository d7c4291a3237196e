"""Where a visitor is in a lesson, and whether it moves on by itself."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pctsp.lessons.slides import Slide

PACES = {"Slow": 2.0, "Normal": 4.0, "Fast": 25.0}  # words a second


@dataclass
class Player:
    slides: Sequence[Slide]
    clock: Callable[[], float] = time.monotonic
    at: int = 0
    since: float | None = None  # when the slide came up, while playing

    @property
    def slide(self) -> Slide:
        return self.slides[self.at]

    @property
    def playing(self) -> bool:
        return self.since is not None

    @property
    def ended(self) -> bool:
        return self.at == len(self.slides) - 1

    def go(self, at: int) -> None:
        """Pauses at a slide."""
        self.at, self.since = max(0, min(at, len(self.slides) - 1)), None

    def step(self, by: int) -> None:
        self.go(self.at + by)

    def open(self, chapter: str) -> None:
        self.go(next((at for at, slide in enumerate(self.slides) if slide.chapter == chapter), 0))

    def play(self) -> None:
        """Moves on at once, as this slide has been read; from the last, it starts over."""
        self.at = 0 if self.ended else self.at + 1
        self.since = None if self.ended else self.clock()

    def due(self, pace: str) -> bool:
        """Whether the slide has been up for as long as it takes to read."""
        return self.since is not None and self.clock() - self.since >= len(self.slide.text.split()) / PACES[pace]
