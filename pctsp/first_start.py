"""Answers small instances while the kernels are not yet compiled, which takes some 30 s once."""

import subprocess
import sys
from dataclasses import replace
from typing import Any

from pctsp.methods import Method, find_method, solve
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result, StopReason

# Uncompiled kernels prove instances of up to about this size sooner than the compiler ends.
LARGEST_UNCOMPILED = 80
# After this many seconds without a proof, waiting for the compiler is the better use of the time.
UNCOMPILED_SECONDS = 8.0


def load_without_compiling(method: Method, instance: AnyInstance | None = None) -> bool:
    """Imports a method and reads its kernels from the cache. Returns whether they were all there."""
    from pctsp.solvers.compiler import all_compiled, compiling_deferred

    with compiling_deferred():
        method.load(instance)
    return all_compiled()


def suits_uncompiled(instance: AnyInstance, method: str) -> bool:
    """The other methods are chosen to be studied, so their times and tours must be those of compiled code."""
    return method == "auto" and instance.size <= LARGEST_UNCOMPILED


def solve_uncompiled(instance: AnyInstance, time_limit: float, **arguments: Any) -> Result | None:
    """A proof, or the best so far if the user stops. None means that the caller should compile, and solve again."""
    from pctsp.solvers.compiler import compiling_deferred

    with compiling_deferred():
        result = solve(instance, time_limit=min(time_limit, UNCOMPILED_SECONDS), **arguments)
    if result.stop_reason not in (StopReason.PROVEN, StopReason.STOPPED):
        return None
    note = "The solver was not yet compiled, so this took longer than it will from now on."
    return replace(result, message=f"{result.message} {note}".strip())


def compile_in_background(instance: AnyInstance) -> None:
    """Fills the cache for `auto` in a process of its own, which outlives this one and then ends."""
    command = [sys.executable, "-P", "-m", __name__, instance.problem, *["clock"] * instance.has_clock_rules]
    nowhere = subprocess.DEVNULL
    subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere, start_new_session=True)


if __name__ == "__main__":
    auto = find_method("auto", sys.argv[1])
    if "clock" in sys.argv[2:]:
        auto.load_all()
    else:
        auto.load()
