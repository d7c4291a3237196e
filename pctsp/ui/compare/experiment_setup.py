"""All that the form of the Compare page shows, and the plan that follows from it."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Self

from pctsp.experiments.best_known import Reference, with_best_known
from pctsp.experiments.configuration import Configuration, available_methods, swept
from pctsp.experiments.plan import Plan
from pctsp.methods import Method
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.options import Option
from pctsp.ui.compare.instance_choice import InstanceChoice
from pctsp.ui.compare.value_lists import typed_values

NO_SWEEP = "None"
_MOST_AFTER_SWEEP = 24
_FIRST_CHOICE = {"PCTSP": ("bc", "cs"), "TSPPP": ("bc", "tabu")}


def common_methods(problems: list[str]) -> dict[str, Method]:
    """By name, the methods that solve each of the problems, with the options that they have for the first of those."""
    kinds, available = _kinds(problems), available_methods()
    common = set.intersection(*({method.name for method in available if method.problem == kind} for kind in kinds))
    return {method.name: method for method in available if method.problem == kinds[0] and method.name in common}


def refused_rules(name: str, instances: list[AnyInstance]) -> list[str]:
    """In words, the rules of these instances that a method cannot keep."""
    methods = {method.problem: method for method in available_methods() if method.name == name}
    rules = (
        "travel times from real streets" if instance.streets and rule.name == "times" else rule.noun
        for instance in instances
        for rule in instance.rules
        if instance.problem in methods and type(rule) not in methods[instance.problem].supports
    )
    return list(dict.fromkeys(rules))


@dataclass
class Setup:
    """It outlives the widgets, which go when the page changes. `problems` names the problem of each instance."""

    seeds: int = 3
    time_limit: float = 2.0
    instances: InstanceChoice = field(default_factory=InstanceChoice)
    sweep_option: str = NO_SWEEP
    sweep_values: str = ""
    references: list[Reference] = field(default_factory=list)
    references_file: str = ""
    _rows: dict[tuple[str, ...], dict[int, Configuration]] = field(default_factory=dict)  # by the kinds of problem
    _rows_made: int = 0

    def copy(self) -> Self:
        """For another tab. The instances cannot change and may be large, so they are shared."""
        return copy.deepcopy(self, {id(instance): instance for instance in self.instances.files.values()})

    def method_rows(self, problems: list[str]) -> dict[int, Configuration]:
        """The chosen methods. A row's number is never used again, so a repeated click cannot reach another row."""
        kinds = _kinds(problems)
        if kinds not in self._rows:
            self._rows[kinds] = {}
            for name in _FIRST_CHOICE[kinds[0]]:
                if name in common_methods(problems):
                    self.add_method(problems, name)
        return self._rows[kinds]

    def add_method(self, problems: list[str], name: str) -> None:
        rows = self.method_rows(problems)
        self._rows_made += 1
        rows[self._rows_made] = Configuration(name)

    def sweepable(self, problems: list[str]) -> dict[str, Option]:
        methods = [each.method_for(_kinds(problems)[0]) for each in self.method_rows(problems).values()]
        return {option.name: option for method in methods for option in method.options}

    def configurations(self, problems: list[str]) -> list[Configuration]:
        """The chosen methods after the sweep. Raises `InputError` if its values cannot be read."""
        chosen = list(self.method_rows(problems).values())
        if (option := self.sweepable(problems).get(self.sweep_option)) is None:
            return chosen
        configurations = swept(chosen, option.name, typed_values(self.sweep_values, option))
        if len(configurations) > _MOST_AFTER_SWEEP:
            raise InputError(f"That makes {len(configurations)} methods, and the page takes {_MOST_AFTER_SWEEP}.")
        return configurations

    def plan(self, open_instance: AnyInstance, check_sizes: Callable[[list[int]], object]) -> Plan:
        """The arguments are those of `InstanceChoice.make`."""
        configurations = self.configurations(self.instances.problems(open_instance))
        instances = self.instances.make(open_instance, check_sizes)
        return self.with_references(Plan.of(instances, configurations, self.seeds, self.time_limit))

    def with_references(self, plan: Plan) -> Plan:
        """The plan with the best known values that were uploaded, if any were."""
        if not self.references:
            return plan
        try:
            return with_best_known(plan, self.references)
        except InputError as error:
            raise InputError(f"{error} To run without them, press Forget them under Best known values.") from None


def _kinds(problems: list[str]) -> tuple[str, ...]:
    return tuple(sorted(set(problems))) or ("PCTSP",)
