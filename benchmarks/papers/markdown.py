"""The tables of the page."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from benchmarks.papers.runs import Case, Outcome


class Conclusion(NamedTuple):
    claim: str
    held: bool | None  # None where these runs cannot tell
    evidence: str


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines)


def conclusions(*found: Conclusion) -> str:
    verdicts = {True: "yes", False: "**no**", None: "not decided"}
    rows = [(claim, verdicts[held], evidence) for claim, held, evidence in found]
    return table(("The paper concludes", "Held", "In our runs, as published"), rows)


def for_all(claim: str, checks: Sequence[bool], what: str) -> Conclusion:
    """A claim that holds if every check does."""
    if not checks:
        return Conclusion(claim, None, "No such instance was run.")
    return Conclusion(claim, all(checks), f"{what} {sum(checks)} of {len(checks)}.")


def timed(outcome: Outcome) -> str:
    """The value, starred if proven, and the seconds."""
    if outcome.objective is None:
        return "no tour"
    return f"{outcome.objective:g}{'*' if outcome.finished else ''} in {outcome.seconds:.2f}"


def gap(case: Case, objective: float | None) -> float:
    """From the best value known, in percent. Infinite for no tour."""
    if objective is None or case.best is None:
        return math.inf
    return 100 * (case.best - objective if case.instance.maximise else objective - case.best) / abs(case.best)


def mean_gap(cases: Sequence[Case], objectives: Iterable[float | None]) -> float:
    return sum(gap(case, objective) for case, objective in zip(cases, objectives, strict=True)) / max(1, len(cases))


def values_table(cases: Sequence[Case], columns: dict[str, Sequence[float | None]]) -> str:
    """A row for each case, and a last one with each column's mean gap."""
    rows: list[Sequence[object]] = [
        (case.name, case.best, *(values[index] for values in columns.values())) for index, case in enumerate(cases)
    ]
    rows.append(("mean gap", "", *(f"{mean_gap(cases, values):.2f}%" for values in columns.values())))
    return table(("Instance", "Optimum", *columns), rows)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}".rstrip("0").rstrip(".")
    return "" if value is None else str(value).replace("*", r"\*").replace(r"\*\*", "**")
