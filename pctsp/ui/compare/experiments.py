"""Which experiment a visitor has open, and in which view. One that is running is found again from any tab."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pctsp.experiments.best_known import Reference, with_best_known
from pctsp.experiments.plan import Plan, duration_in_words, longest_seconds
from pctsp.experiments.results import Results
from pctsp.notebook.entry import Entry
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.ui.common.session import Session
from pctsp.ui.server.server import SERVER
from pctsp.workspace.experiment import Experiment

MOST_RUNS = 5000
MOST_INSTANCES = 200
# An experiment's instances are in memory together: so many of the largest allowed, and so many costs in all.
_MOST_FULL_SIZE_INSTANCES = 10
_MOST_COSTS = 10**8
_running: dict[str, Experiment] = {}  # by owner


@dataclass
class View:
    """A table or a key of `CHARTS`, and the settings of every view."""

    name: str = "summary"
    settings: dict[str, Any] = field(default_factory=dict)


def longest(runs: int, time_limit: float) -> str:
    """How long some runs can take. In a class, other visitors' work comes on top."""
    words = duration_in_words(longest_seconds(runs, time_limit, SERVER.pool.background_share))
    return f"{words} of solving" if SERVER.shared else words


def current(session: Session) -> Experiment | None:
    for owner, experiment in list(_running.items()):
        if owner == session.workspace.owner and experiment.busy:
            session.memory["experiment"] = experiment
        elif not experiment.busy:
            _running.pop(owner, None)
    return session.memory.get("experiment")


def current_view(session: Session) -> View:
    return session.memory.setdefault("experiment view", View())


def check_size(session: Session, sizes: list[int], runs: int) -> None:
    """Refuses what would take too much of the server, before the instances are made."""
    caps = session.workspace.caps
    caps.check_size(max(sizes, default=0))
    if runs > MOST_RUNS or len(sizes) > MOST_INSTANCES:
        limits = f"{MOST_RUNS:,} runs on {MOST_INSTANCES} instances"
        raise InputError(f"The page takes at most {limits}; the command pctsp compare has no limit.")
    if sum(size**2 for size in sizes) > min(_MOST_FULL_SIZE_INSTANCES * caps.nodes**2, _MOST_COSTS):
        raise InputError("These instances are too large to keep together; take fewer, or use pctsp compare.")


def begin(session: Session, name: str, plan: Plan) -> None:
    resume(session, Experiment(session.workspace.notebook, name, plan))


def resume(session: Session, experiment: Experiment) -> None:
    _check_idle(session)
    plan, cap = experiment.plan, session.workspace.caps.seconds
    check_size(session, [instance.size for instance in plan.instances.values()], plan.size)
    if plan.time_limit > cap:
        raise InputError(f"The time limit is {plan.time_limit:g} s, and this server allows {cap:g} s.")
    experiment.start(SERVER.pool, session.workspace.owner, SERVER.pool.background_share)
    session.memory["experiment"] = _running[session.workspace.owner] = experiment


def measure_from(experiment: Experiment, references: Sequence[Reference]) -> None:
    """Gives an experiment best known values. No run has to be repeated for that."""
    experiment.plan = with_best_known(experiment.plan, references)
    experiment.save()


def reopen(session: Session, entry: Entry) -> None:
    """Opens an entry of the history on the Compare page."""
    running = current(session)
    if not (running is not None and running.busy and running.entry is not None and running.entry.id == entry.id):
        _check_idle(session)
        session.memory["experiment"] = _allowed(Experiment.from_entry(session.workspace.notebook, entry))
    session.next_page = "Compare"


def show(
    session: Session, body: dict[str, Any], instances: Sequence[AnyInstance], view: str = "summary", **settings: Any
) -> None:
    """Opens an experiment of a document's cell on the Compare page."""
    _check_idle(session)
    stored = Results.from_body(body, instances)
    name = str(body.get("name", ""))
    session.memory["experiment"] = _allowed(Experiment(session.workspace.notebook, name, stored.plan, stored.records))
    session.memory["experiment view"] = View(view, settings)
    session.next_page = "Compare"


def _allowed(experiment: Experiment) -> Experiment:
    """A few bytes of an imported notebook can plan millions of runs, and listing them would stall a whole class."""
    if SERVER.shared and experiment.plan.size > MOST_RUNS:
        raise InputError(
            f"This experiment has {experiment.plan.size:,} runs, and this server opens at most {MOST_RUNS:,}."
        )
    return experiment


def _check_idle(session: Session) -> None:
    if (other := current(session)) is not None and other.busy:
        raise InputError("An experiment is running already; stop it, or let it finish.")
