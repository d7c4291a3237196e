"""`pctsp solve`."""

import json
import sys
import textwrap
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from pctsp import methods
from pctsp.cli.console import catching_interrupt, check_place, note, printable
from pctsp.cli.flags import given, option_flags, with_flags
from pctsp.cli.inputs import FILE_HELP, READING, open_instance
from pctsp.formats.tours import tour_format_for, write_tour
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.options import SEED
from pctsp.problem.result import Progress, Result

OPTIONS = option_flags(methods.METHODS)
_SLOW_LOAD_SECONDS = 2


@with_flags(READING, OPTIONS)
def solve(
    file: Annotated[str, typer.Argument(metavar="FILE", help=FILE_HELP)],
    method: Annotated[str, typer.Option(metavar="NAME", help="'pctsp methods' lists them.")] = "auto",
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help=methods.TIME_LIMIT.help)] = 10,
    seed: Annotated[int, typer.Option(metavar="N", help=SEED.help)] = 1,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the result's fields as JSON, and nothing else.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="Save the tour: .csv, .json or .tour.")
    ] = None,
    **flags: Any,
) -> None:
    """Find the best tour for one instance.

    Ctrl-C stops, and prints the best tour so far. Exits with 0 for a tour, 1 for none, and 2 for bad input.
    """
    if out is not None:
        tour_format_for(out)
        check_place(out)
    instance = open_instance(file, flags)
    entry = methods.find_method(method, instance.problem)
    options = entry.checked(given(flags, OPTIONS))
    time_limit, seed = methods.TIME_LIMIT.checked(time_limit), SEED.checked(seed)
    _load(entry)
    with catching_interrupt() as interrupted, _progress_line() as show:
        result = methods.solve(instance, method, time_limit, seed, on_progress=show, should_stop=interrupted, **options)
    print(
        json.dumps(result.to_dict(), default=lambda number: number.tolist()) if as_json else describe(instance, result)
    )
    if out is not None and result.tour is not None:
        write_tour(instance, result, out)
    raise typer.Exit(0 if result.tour is not None else 1)


def describe(instance: AnyInstance, result: Result) -> str:
    """The result for a person, in the file's own labels."""
    facts = {"Instance": f"{instance.name} ({instance.problem}, {instance.size} nodes)", "Result": result.verdict}
    if result.tour is not None:
        sense = "Profit" if instance.maximise else "Cost"
        facts[sense] = _amount(result.objective)
        if result.bound is not None and result.bound != result.objective:
            facts["Bound"] = _amount(result.bound)
        facts |= {"Travel": _amount(result.travel), "Prize": _amount(result.prize)}
        if isinstance(instance, Instance):
            facts["Prize"] += f", of a minimum of {_amount(instance.min_prize)}" if instance.min_prize else ""
            facts["Penalties"] = f"{_amount(result.penalties)}, with {instance.size - len(result.tour)} skipped"
        facts["Tour"] = " > ".join(instance.labels[node] for node in [*result.tour, instance.depot])
    facts["Time"] = f"{result.seconds:.2f} s with {result.method} ({result.stop_reason})"
    facts["Note"] = result.message
    wrapper = textwrap.TextWrapper(110, subsequent_indent=" " * 11, break_long_words=False, break_on_hyphens=False)
    return "\n".join(wrapper.fill(f"{name:<11}{printable(text)}") for name, text in facts.items() if text)


def _amount(value: float | None) -> str:
    return "none" if value is None else str(value) if isinstance(value, int) else f"{value:.10g}"


def _load(method: methods.Method) -> None:
    slow = threading.Timer(_SLOW_LOAD_SECONDS, note, ["Compiling the solver. This happens once, and is not timed."])
    slow.daemon = True
    slow.start()
    try:
        method.load()
    finally:
        slow.cancel()


@contextmanager
def _progress_line() -> Iterator[Callable[[Progress], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("Solving") as status:
        yield lambda now: status.update(
            Text(f"{now.seconds:.1f} s  {now.phase}  best {_amount(now.objective)}  bound {_amount(now.bound)}")
        )
