"""Where a visitor is in a lesson, and whether it moves on by itself."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from pctsp.lessons.by_hand import role
from pctsp.lessons.slides import Answer, Question, Slide
from pctsp.problem.evaluation import AnyInstance

PACES = {"Slow": 2.0, "Normal": 4.0, "Fast": 25.0}  # words a second


@dataclass
class Player:
    slides: Sequence[Slide]
    clock: Callable[[], float] = time.monotonic
    at: int = 0
    since: float | None = None  # when the slide came up, while playing
    predicting: bool = False  # a slide's question comes before the slide
    guesses: dict[int, Answer | None] = field(default_factory=dict)  # by slide; None where it was skipped

    @property
    def slide(self) -> Slide:
        return self.slides[self.at]

    @property
    def question(self) -> Question | None:
        """What is to be answered before this slide is shown."""
        return self.slide.question if self.predicting and self.at not in self.guesses else None

    @property
    def guess(self) -> Answer | None:
        return self.guesses.get(self.at) if self.predicting else None

    def answer(self, guess: Answer | None) -> None:
        """The first answer to a question stands, so a second click cannot change it."""
        self.guesses.setdefault(self.at, guess)

    def predict(self, wanted: bool) -> None:
        """Switches the questions on or off. Either way they are asked afresh."""
        self.predicting = wanted
        self.guesses.clear()
        self.go(self.at)

    def forward(self) -> None:
        """To the next slide, or from a question to its own."""
        if self.question is not None:
            self.answer(None)
        else:
            self.step(1)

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
        """Moves on at once, as this slide has been read; from the last, it starts over. It pauses at a question."""
        if self.question is not None:
            self.answer(None)
        else:
            self.at = 0 if self.ended else self.at + 1
        self.since = None if self.ended or self.question is not None else self.clock()

    def due(self, pace: str) -> bool:
        """Whether the slide has been up for as long as it takes to read."""
        return self.since is not None and self.clock() - self.since >= len(self.slide.text.split()) / PACES[pace]


@dataclass
class Builder:
    """A tour that the visitor builds by hand. Its two steps are the building, and the comparison with the optimum."""

    instance: AnyInstance
    at: int = 0
    stops: list[int] = field(default_factory=list)
    earlier: list[list[int]] = field(default_factory=list)  # for Undo

    @property
    def revealed(self) -> bool:
        return self.at == 1

    @property
    def choices(self) -> list[int]:
        return [node for node in range(self.instance.size) if role(self.instance, node) not in ("depot", "end")]

    def go(self, at: int) -> None:
        self.at = max(0, min(at, 1))

    def choose(self, nodes: Iterable[int]) -> None:
        """Takes these stops, less those that cannot be chosen."""
        stops = [node for node in dict.fromkeys(nodes) if node in self.choices]
        if stops != self.stops:
            self.earlier.append(self.stops)
            self.stops = stops

    def toggle(self, node: int) -> None:
        """A node that is not among the stops becomes the last, and one that is leaves them."""
        self.choose([stop for stop in self.stops if stop != node] if node in self.stops else [*self.stops, node])

    def undo(self) -> None:
        if self.earlier:
            self.stops = self.earlier.pop()
