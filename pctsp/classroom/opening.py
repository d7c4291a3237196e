"""Opening a challenge. The solver goes first, so that no class is set a task that has no answer."""

import threading

from pctsp.classroom.challenge import Challenge, Stage
from pctsp.classroom.store import ClassroomStore
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.workers.pool import Pool
from pctsp.workers.settings import Settings
from pctsp.workers.solving import Solving


class Opening:
    """The solve for a challenge. The challenge opens when it ends, whether or not a page is still waiting for it."""

    def __init__(
        self, store: ClassroomStore, pool: Pool, owner: str, instance: AnyInstance, settings: Settings
    ) -> None:
        self._code = ""
        self._refusal = ""

        def open_challenge(result: Result) -> None:
            try:
                self._code = Challenge.open(store, owner, instance, result).code
            except InputError as error:
                self._refusal = str(error)

        self.solving = Solving(pool, owner, instance, settings, on_result=open_challenge)

    def code(self) -> str:
        """The challenge's code, once the solve is over. Raises `InputError` with the reason if there is none."""
        if not self._code:
            raise InputError(self._refusal or self.solving.job.error or "The solve was stopped before it had a tour.")
        return self._code


class Openings:
    """Each visitor has at most one challenge being opened, which all of their tabs follow."""

    def __init__(self) -> None:
        self._of_owner: dict[str, Opening] = {}
        self._lock = threading.Lock()

    def start(
        self, store: ClassroomStore, pool: Pool, owner: str, instance: AnyInstance, settings: Settings
    ) -> Opening:
        """If this instance is being solved for the owner already, that opening is returned."""
        with self._lock:
            self._of_owner = {name: each for name, each in self._of_owner.items() if not each.solving.job.over}
            if owner not in self._of_owner:
                self._of_owner[owner] = Opening(store, pool, owner, instance, settings)
            elif self._of_owner[owner].solving.instance != instance:
                raise InputError("Another of your challenges is being opened. Try again when it is ready.")
            return self._of_owner[owner]

    def under_way(self, owner: str) -> Opening | None:
        opening = self._of_owner.get(owner)
        return None if opening is None or opening.solving.job.over else opening


def opened_since(store: ClassroomStore, owner: str, instance: AnyInstance, known: set[str]) -> str | None:
    """The code of the owner's open challenge on this instance that is not among the `known` codes, if there is one."""
    for link in store.links_of(owner):
        if link.kind == "challenge" and link.code not in known:
            challenge = Challenge.load(store, link.code)
            if challenge.instance == instance and challenge.state().stage == Stage.OPEN:
                return link.code
    return None
