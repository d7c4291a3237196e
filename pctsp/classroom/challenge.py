"""A challenge: students build tours of one instance by hand, and hand them in against the solver's."""

import json
import sqlite3
import time
import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self

from pctsp.classroom.content import Content
from pctsp.classroom.links import NoSuchLink
from pctsp.classroom.store import ClassroomStore, check_owner, digest, offered
from pctsp.lessons import by_hand
from pctsp.lessons.narration import gain, nouns
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.result import Result, Status

FEWEST_NODES = 3
MOST_NODES = 40  # that fit on a phone, each the size of a fingertip
MOST_STUDENTS = 500  # so that one visitor cannot fill the disk
LONGEST_NICKNAME = 24
_JOINERS = "\u200c\u200d"  # invisible, but part of Persian words and of emoji


class Stage(StrEnum):
    OPEN = "open"
    CLOSED = "closed"  # no more tours are taken; it can be opened again
    REVEALED = "revealed"  # closed, and everybody sees the solver's tour


class Submission(NamedTuple):
    """A student's best tour."""

    student: str  # the digest of their secret
    nickname: str
    tour: tuple[int, ...]
    handed_in: float  # when this tour came, in seconds since 1970
    attempts: int


class State(NamedTuple):
    stage: Stage
    submissions: tuple[Submission, ...]
    entry: str | None  # the id of its results in the teacher's notebook


def obstacle(instance: AnyInstance) -> str:
    """Why there can be no challenge on an instance, or nothing if there can."""
    words = nouns(instance)
    if instance.days > 1:
        return f"A challenge is a tour of one day, and this {words.instance} has {instance.days} days."
    if instance.is_under_way:
        return f"A challenge begins at the {words.depot}, and this {words.instance} has stops that have been made."
    if FEWEST_NODES <= instance.size <= MOST_NODES:
        return ""
    start = words.node == "stop"  # a trip's start is none of its stops
    sizes = f"{FEWEST_NODES - start} to {MOST_NODES - start} {words.nodes}"
    return f"A challenge takes {sizes}, and this {words.instance} has {instance.size - start:,}."


def checked_nickname(text: str) -> str:
    """On one line, and without the control characters that could hide it or turn the text around it."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    kept = (letter for letter in spaced if letter in _JOINERS or not unicodedata.category(letter).startswith("C"))
    nickname = " ".join("".join(kept).split())
    if not any(unicodedata.category(letter)[0] in "LNPS" for letter in nickname):
        raise InputError("Choose a nickname first.")
    if len(nickname) > LONGEST_NICKNAME:
        raise InputError(f"A nickname has at most {LONGEST_NICKNAME} characters, and this has {len(nickname)}.")
    return nickname


def _comparable(nickname: str) -> str:
    plain = unicodedata.normalize("NFKC", nickname).casefold()
    return "".join(letter for letter in plain if letter not in _JOINERS)


def _is_repeat(new: Submission, stored: Submission, attempt: int | None) -> bool:
    """Whether a tour that is no better than the stored one has been handed in before, and so changes nothing."""
    if attempt is not None and attempt < stored.attempts:  # overtaken by a later request
        return True
    return new.nickname == stored.nickname and (new.tour == stored.tour or attempt == stored.attempts)


@dataclass(frozen=True)
class Challenge:
    """What never changes is held here. The stage and the tours are read from the store at each use."""

    store: ClassroomStore
    code: str
    title: str
    instance: AnyInstance
    best: tuple[int, ...]  # the solver's tour
    proven: bool

    @classmethod
    def open(cls, store: ClassroomStore, owner: str, instance: AnyInstance, result: Result) -> Self:
        """Opens a new challenge against the solver's `result`."""
        if reason := obstacle(instance):
            raise InputError(reason)
        if result.tour is None:
            raise InputError(f"The solver has no tour for the class to beat. {result.message}")
        link = store.add(owner, "challenge", instance.name or "Challenge", Content(instance, result))
        return cls.load(store, link.code)

    @classmethod
    def load(cls, store: ClassroomStore, code: str) -> Self:
        link = store.link(code)
        if link.kind != "challenge":
            raise NoSuchLink(f"The link {code} is not a challenge.")
        content = store.content(code)
        assert content.instance is not None
        assert content.result is not None
        tour = tuple(content.result.tour or ())
        return cls(store, code, link.title, content.instance, tour, content.result.status == Status.OPTIMAL)

    def state(self) -> State:
        with self.store.transaction() as db:
            return self._state(db)

    def hand_in(self, secret: str, nickname: str, stops: list[int], *, attempt: int | None = None) -> bool:
        """Scores a student's stops, and keeps the tour if it is their best so far. Says whether it is.

        `secret` is what the student's browser made up to be known by. They may change their nickname at each try.
        `attempt` is the browser's count of its tries, by which a request that is sent again is counted only once.
        """
        nickname = checked_nickname(nickname)
        tour = by_hand.whole_tour(self.instance, stops)
        if lacking := by_hand.lacks(self.instance, tour):
            raise InputError(f"This tour cannot be handed in yet. {' '.join(lacking)}")
        student = digest(secret)
        with self.store.transaction(write=True) as db:
            state = self._state(db)
            earlier = next((each for each in state.submissions if each.student == student), None)
            attempts = 1 if earlier is None else earlier.attempts + 1
            kept = Submission(student, nickname, tuple(tour), time.time(), attempts)
            improved = earlier is None or self._is_better(kept, earlier)
            # A repeat is answered even if the challenge has closed since, as the tour did arrive in time.
            if earlier is not None and not improved and _is_repeat(kept, earlier, attempt):
                return False
            self._check_admission(db, state, student, nickname)
            if earlier is not None and not improved:
                kept = earlier._replace(nickname=nickname, attempts=attempts)
            values = [self.code, student, nickname, json.dumps(kept.tour), kept.handed_in, attempts]
            db.execute("REPLACE INTO submissions VALUES (?, ?, ?, ?, ?, ?)", values)
        return improved

    def move_to(self, stage: Stage, owner: str) -> None:
        """Only `undo_reveal` leads back from the reveal, so that a page that was drawn before it cannot."""
        with self.store.transaction(write=True) as db:
            check_owner(db, self.code, owner)
            if self._state(db).stage == Stage.REVEALED and stage != Stage.REVEALED:
                raise InputError(
                    "The solver's tour has been revealed, so this challenge stays closed until you undo that."
                )
            db.execute("UPDATE challenges SET stage = ? WHERE code = ?", [stage, self.code])

    def close_if_open(self, owner: str) -> None:
        self._move(Stage.OPEN, Stage.CLOSED, owner)

    def undo_reveal(self, owner: str) -> None:
        """Hides the solver's tour again. The challenge is then closed, and can be opened."""
        self._move(Stage.REVEALED, Stage.CLOSED, owner)

    def remove(self, nickname: str, owner: str) -> None:
        """Takes a nickname and its tour off the board. The student may hand in again, under another."""
        with self.store.transaction(write=True) as db:
            check_owner(db, self.code, owner)
            if self._was_removed(db, nickname):
                return
            query = "DELETE FROM submissions WHERE code = ? AND nickname = ?"
            if not db.execute(query, [self.code, nickname]).rowcount:
                raise InputError(f"Nobody has the nickname “{nickname}” any more. The student may have changed it.")
            db.execute("INSERT INTO removed_nicknames VALUES (?, ?)", [self.code, _comparable(nickname)])

    def note_entry(self, entry: str, owner: str) -> None:
        with self.store.transaction(write=True) as db:
            check_owner(db, self.code, owner)
            db.execute("UPDATE challenges SET entry = ? WHERE code = ?", [entry, self.code])

    def _move(self, before: Stage, after: Stage, owner: str) -> None:
        """Does nothing unless the challenge is in the stage `before`."""
        with self.store.transaction(write=True) as db:
            check_owner(db, self.code, owner)
            db.execute("UPDATE challenges SET stage = ? WHERE code = ? AND stage = ?", [after, self.code, before])

    def _was_removed(self, db: sqlite3.Connection, nickname: str) -> bool:
        query = "SELECT 1 FROM removed_nicknames WHERE code = ? AND nickname = ?"
        return db.execute(query, [self.code, _comparable(nickname)]).fetchone() is not None

    def _is_better(self, new: Submission, old: Submission) -> bool:
        before, after = (evaluate(self.instance, each.tour).objective for each in (old, new))
        return gain(self.instance, before, after) > 0

    def _check_admission(self, db: sqlite3.Connection, state: State, student: str, nickname: str) -> None:
        if state.stage != Stage.OPEN:
            raise InputError("The challenge is closed, and takes no more tours.")
        others = [each for each in state.submissions if each.student != student]
        if len(others) >= MOST_STUDENTS:
            raise InputError(f"The challenge is full: it takes {MOST_STUDENTS} students.")
        wanted = _comparable(nickname)
        if any(_comparable(each.nickname) == wanted for each in others):
            raise InputError("Somebody else has this nickname. Choose another.")
        if self._was_removed(db, nickname):
            raise InputError("The teacher has removed this nickname. Choose another.")

    def _state(self, db: sqlite3.Connection) -> State:
        offered(db, self.code)
        stage, entry = db.execute("SELECT stage, entry FROM challenges WHERE code = ?", [self.code]).fetchone()
        submissions = tuple(
            Submission(
                row["student"], row["nickname"], tuple(json.loads(row["tour"])), row["handed_in"], row["attempts"]
            )
            for row in db.execute("SELECT * FROM submissions WHERE code = ? ORDER BY handed_in", [self.code])
        )
        return State(Stage(stage), submissions, entry)
