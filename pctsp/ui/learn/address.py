"""Where a visitor is on the Learn page, kept in the browser's address so that a refresh or a link returns there."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import streamlit as st

from pctsp.lessons.course import TOPICS
from pctsp.lessons.player import Builder, Player
from pctsp.lessons.slides import Lesson
from pctsp.problem.evaluation import AnyInstance
from pctsp.ui.common.session import Session

OWN = "mine"  # what a lesson is on, in place of the problem of an example
BY_HAND = "problem"  # the lesson in which the visitor makes the steps
_PARAMETERS = ("lesson", "on", "example", "step", "stops", "predict")
_LONGEST_NUMBER = 4  # digits


def _number(text: str, otherwise: int) -> int:
    return int(text) if text.isascii() and text.isdigit() and len(text) <= _LONGEST_NUMBER else otherwise


@dataclass
class Position:
    lesson: str = BY_HAND
    chosen_source: str = ""  # "PCTSP", "TSPPP" or OWN; a lesson that does not serve it takes its own first
    examples: dict[str, int] = field(default_factory=dict)  # for each lesson, the first seed to try
    predicting: bool = False
    pace: str = "Normal"
    _progress: dict[str, tuple[Lesson, Player | Builder]] = field(default_factory=dict)  # in each lesson
    _awaited: dict[str, str] = field(default_factory=dict)  # the step of an address, until its lesson is ready
    _written: dict[str, str] = field(default_factory=dict)

    @property
    def sources(self) -> list[str]:
        return [*TOPICS[self.lesson].wanted, OWN]

    @property
    def source(self) -> str:
        return self.chosen_source if self.chosen_source in self.sources else self.sources[0]

    @property
    def example(self) -> int:
        return self.examples.get(self.lesson, TOPICS[self.lesson].recipe.first_seed)

    def choose_lesson(self, name: str) -> None:
        self.lesson, self._awaited = name, {}

    def choose_source(self, source: str) -> None:
        self.chosen_source, self._awaited = source, {}
        self._progress.pop(self.lesson, None)

    def another(self) -> None:
        self.examples[self.lesson] = self._seed_on_show + 1
        self.choose_source(self.source)

    def progress(self, lesson: Lesson) -> Player | Builder:
        """The visitor's progress in the lesson, which lasts until it is given on another instance."""
        if self.lesson not in self._progress or self._progress[self.lesson][0] is not lesson:
            new = Builder(lesson.instance) if self.lesson == BY_HAND else Player(lesson.slides)
            self._progress[self.lesson] = (lesson, new)
        progress = self._progress[self.lesson][1]
        if isinstance(progress, Player) and progress.predicting != self.predicting:
            progress.predict(self.predicting)
        if self._awaited:
            progress.go(_number(self._awaited.get("step", ""), 1) - 1)
            if isinstance(progress, Builder):
                progress.choose([_number(stop, -1) for stop in self._awaited.get("stops", "").split("-")])
            self._awaited = {}
        return progress

    def address(self) -> dict[str, str]:
        """It names the example that was found, so that it leads to the same one after a restart."""
        address = {"lesson": self.lesson, "on": self.source}
        if self.source != OWN:
            address["example"] = str(self._seed_on_show)
        progress = self._current
        if self._awaited or progress is None:
            address |= self._awaited or {"step": "1"}
        else:
            address["step"] = str(progress.at + 1)
            if isinstance(progress, Builder) and progress.stops:
                address["stops"] = "-".join(map(str, progress.stops))
        return address | ({"predict": "1"} if self.predicting else {})

    def go_to(self, address: Mapping[str, str]) -> None:
        """Whatever in an address makes no sense is taken as not given."""
        name = address.get("lesson", "")
        self.lesson = name if name in TOPICS else BY_HAND
        self.chosen_source = address.get("on", "")
        self.examples[self.lesson] = _number(address.get("example", ""), TOPICS[self.lesson].recipe.first_seed)
        self._progress.pop(self.lesson, None)
        self.predicting = address.get("predict") == "1"
        self._awaited = {"step": "1"} | {key: address[key] for key in ("step", "stops") if key in address}

    def read_address(self) -> None:
        """Follows the browser's address if that is what has changed: it lags behind quick clicks, and behind Play."""
        given = {key: st.query_params[key] for key in _PARAMETERS if key in st.query_params}
        moved = bool(self._written) and self.address() != self._written
        playing = isinstance(self._current, Player) and self._current.playing
        if given and given != self._written and not moved and not playing:
            self.go_to(given)

    def write_address(self) -> None:
        self._written = self.address()
        others = {key: value for key, value in st.query_params.items() if key not in _PARAMETERS}
        if st.query_params.to_dict() != self._written | others:
            st.query_params.from_dict(self._written | others)

    @property
    def _seed_on_show(self) -> int:
        seed = self._progress[self.lesson][0].seed if self.lesson in self._progress else None
        return self.example if seed is None else seed

    @property
    def _current(self) -> Player | Builder | None:
        return self._progress[self.lesson][1] if self.lesson in self._progress else None


def position_of(session: Session) -> Position:
    return session.memory.setdefault("learn", Position())


def open_lesson(session: Session, address: Mapping[str, str], instance: AnyInstance | None = None) -> None:
    """Goes to a lesson's step. `instance` is opened first if the lesson is on the visitor's own."""
    if address.get("on") == OWN and instance is not None and instance != session.workspace.instance:
        session.workspace.open(instance)
    position_of(session).go_to({key: str(value) for key, value in address.items()})
    session.next_page = "Learn"
