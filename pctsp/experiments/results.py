"""An experiment's plan with the runs so far: its tables, and the form in which a notebook stores it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import polars as pl

from pctsp.experiments import significance, summary
from pctsp.experiments.configuration import Configuration
from pctsp.experiments.method_words import with_titles
from pctsp.experiments.plan import BestKnown, Plan
from pctsp.experiments.runs import RunRecord
from pctsp.problem.arrays import int_if_whole
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance, evaluate

# Version 2 adds titles and best known values. An experiment without them is still written as version 1.
VERSIONS = (1, 2)
_ROUNDING = 1e-9  # of the amounts in an objective; sines and roots differ in their last digits between processors


class Results:
    """Immutable. The tables are Polars frames, made when they are first asked for."""

    def __init__(self, plan: Plan, records: Iterable[RunRecord]) -> None:
        self.plan = plan
        self.records = list(records)

    @cached_property
    def _in_words(self) -> "Results":
        configurations = with_titles(self.plan.configurations, self.plan.problem)
        return Results(replace(self.plan, configurations=configurations), self.records)

    @cached_property
    def runs(self) -> pl.DataFrame:
        """One row a run."""
        names = {each.label: each.name for each in self.plan.configurations}
        return summary.runs_table(self.records, self.plan.best_known).with_columns(pl.col("method").replace(names))

    @cached_property
    def by_instance(self) -> pl.DataFrame:
        """One row for each instance and method, over the seeds."""
        return summary.by_instance(self.runs)

    @cached_property
    def by_method(self) -> pl.DataFrame:
        """One row a method."""
        return summary.by_method(self.runs)

    @cached_property
    def differences(self) -> pl.DataFrame:
        """Each two methods' wins, ties and losses, and the p-value of Wilcoxon's test with Holm's correction."""
        return significance.differences(self.runs)

    @property
    def findings(self) -> list[str]:
        """The differences in sentences, the surest first."""
        return significance.sentences(self.differences)

    @property
    def notices(self) -> list[str]:
        """What a reader should know of the best known values that were given."""
        given = self.plan.best_known
        if not given:
            return []
        notices = []
        if lacking := [name for name in self.plan.instances if name not in given]:
            notices.append(f"No best known value was given for {_some(lacking)}; there, gaps are from the best run.")
        beaten = self.runs.filter(pl.col("gap") < 0)["instance"].unique(maintain_order=True).to_list()
        if improved := [name for name in beaten if not given[name].optimal]:
            notices.append(f"A run beat the best known value of {_some(improved)}, so its gap is negative.")
        excluded = self.runs.filter(summary.gap_of(pl.col("bound")) > 0, pl.col("instance").is_in(list(given)))
        wrong = dict.fromkeys([*(name for name in beaten if given[name].optimal), *excluded["instance"]])
        if wrong:
            notices.append(
                f"The value given for {_some(list(wrong))} cannot be right: a tour beats its optimum, or a bound rules "
                "it out. It may be rounded, or for another minimum prize, objective or metric."
            )
        return notices

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments, beside the instances, with which `pctsp.compare` runs it again."""
        plan = self.plan
        methods: Any = [each.label for each in plan.configurations]
        if any(each.title for each in plan.configurations):
            methods = dict(zip(plan.method_names, methods, strict=True))
        arguments = {"methods": methods, "seeds": plan.seeds, "time_limit": plan.time_limit}
        if plan.best_known:
            arguments["best_known"] = {name: tuple(best) for name, best in plan.best_known.items()}
        return arguments

    def to_body(self, name: str) -> dict[str, Any]:
        """All but the instances, as values that JSON takes."""
        plan = self.plan
        body: dict[str, Any] = {"version": 1, "name": name, "instances": list(plan.instances)}
        body["entrants"] = [{"method": each.method, "options": each.options} for each in plan.configurations]
        body |= {"seeds": plan.seeds, "time_limit": plan.time_limit, "rows": list(map(vars, self.records))}
        if plan.best_known or any(each.title for each in plan.configurations):
            body["version"] = 2
            body["titles"] = [each.title for each in plan.configurations]
            body["best_known"] = {name: best._asdict() for name, best in plan.best_known.items()}
        return body

    @classmethod
    def from_body(cls, body: dict[str, Any], instances: Sequence[AnyInstance]) -> Self:
        """A body may have come from anyone's exported file, so its tours are scored again."""
        name = repr(str(body.get("name", ""))[:60])
        if body.get("version") not in VERSIONS:
            raise InputError(f"The experiment {name} is in a format that this pctsp does not read.")
        try:
            plan = _stored_plan(body, instances)
            records = (RunRecord(**fields) for fields in body["rows"])
            results = cls(plan, [_checked(record, plan.instances[record.instance]) for record in records])
            results.runs  # noqa: B018 (building the table checks the types of its columns)
        except (AttributeError, LookupError, TypeError, ValueError, OverflowError, pl.exceptions.PolarsError):
            raise InputError(f"The experiment {name} is damaged, and cannot be opened.") from None
        return results


def in_words(results: Results) -> Results:
    """The same results for a reader: their tables, charts and sentences call each method by a title."""
    return results._in_words


def _stored_plan(body: dict[str, Any], instances: Sequence[AnyInstance]) -> Plan:
    named = [instance.replace(name=name) for name, instance in zip(body["instances"], instances, strict=True)]
    titles = body.get("titles") or [""] * len(body["entrants"])
    configurations = [
        Configuration(str(fields["method"]), dict(fields["options"]), str(title))
        for fields, title in zip(body["entrants"], titles, strict=True)
    ]
    plan = Plan.of(named, configurations, body["seeds"], body["time_limit"], check_methods=False)
    given = body.get("best_known", {})
    return replace(
        plan, best_known={name: BestKnown(float(at["value"]), bool(at["optimal"])) for name, at in given.items()}
    )


def _checked(record: RunRecord, instance: AnyInstance) -> RunRecord:
    if (record.tour is None) != (record.objective is None):
        raise ValueError
    if record.tour is not None and record.objective is not None:
        parts = evaluate(instance, record.tour)
        slack = _ROUNDING * (abs(parts.objective) + parts.travel)
        if not math.isfinite(slack) or not abs(record.objective - parts.objective) <= slack:
            raise ValueError
    return replace(record, history=[[float(seconds), int_if_whole(objective)] for seconds, objective in record.history])


def _some(names: list[str], most: int = 4) -> str:
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
