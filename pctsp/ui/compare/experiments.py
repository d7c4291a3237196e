"""Which experiment a visitor has open. One that is running is found again after a refresh, or from another tab."""

from pctsp.experiments.plan import Plan
from pctsp.notebook.entry import Entry
from pctsp.problem.errors import InputError
from pctsp.ui.common.session import Session
from pctsp.ui.server.server import SERVER
from pctsp.workspace.experiment import Experiment

MOST_RUNS = 5000
MOST_INSTANCES = 200
_running: dict[str, Experiment] = {}  # by owner


def runs_at_once() -> int:
    """As many as the pool lets run in the background."""
    return SERVER.pool.background_share


def current(session: Session) -> Experiment | None:
    for owner, experiment in list(_running.items()):
        if owner == session.workspace.owner and experiment.busy:
            session.memory["experiment"] = experiment
        elif not experiment.busy:
            _running.pop(owner, None)
    return session.memory.get("experiment")


def check_size(session: Session, sizes: list[int], runs: int) -> None:
    """Refuses what would take too much of the server, before the instances are made."""
    caps = session.workspace.caps
    caps.check_size(max(sizes, default=0))
    if runs > MOST_RUNS or len(sizes) > MOST_INSTANCES:
        limits = f"{MOST_RUNS:,} runs on {MOST_INSTANCES} instances"
        raise InputError(f"The page takes at most {limits}; the command pctsp compare has no limit.")
    if sum(size**2 for size in sizes) > min(10 * caps.nodes**2, 10**8):
        raise InputError("These instances are too large to keep together; take fewer, or use pctsp compare.")


def begin(session: Session, name: str, plan: Plan) -> None:
    resume(session, Experiment(session.workspace.notebook, name, plan))


def resume(session: Session, experiment: Experiment) -> None:
    if (other := current(session)) is not None and other.busy:
        raise InputError("An experiment is running already; stop it, or let it finish.")
    plan, cap = experiment.plan, session.workspace.caps.seconds
    check_size(session, [instance.size for instance in plan.instances.values()], plan.size)
    if plan.time_limit > cap:
        raise InputError(f"The time limit is {plan.time_limit:g} s, and this server allows {cap:g} s.")
    experiment.start(SERVER.pool, session.workspace.owner, runs_at_once())
    session.memory["experiment"] = _running[session.workspace.owner] = experiment


def reopen(session: Session, entry: Entry) -> None:
    session.memory["experiment"] = Experiment.from_entry(session.workspace.notebook, entry)
