"""An instance's rules, and how much of them a tour uses, in words. Every page, report and file takes them from here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pctsp.problem.network import Network
from pctsp.problem.rules.limits import LimitRule, shown_limits
from pctsp.problem.rules.rule import AdditiveRule
from pctsp.problem.wording import joined

_MOST_CLAUSES = 6  # in one sentence


class Usage(NamedTuple):
    """How much of an additive rule a tour uses."""

    rule: str  # the rule's name
    title: str  # such as "Time"
    used: str  # such as "7 h"
    bounds: str  # such as "at most 8 h"
    share: float  # from 0 to 1

    @property
    def text(self) -> str:
        return f"{self.used} of {self.bounds}"


def rules_in_words(instance: Network) -> str:
    """What follows "a tour that", such as "collects at least €120 and takes at most 8 h". It may be empty."""
    rules = [rule for rule in instance.rules if not isinstance(rule, LimitRule)] + list(shown_limits(instance).values())
    clauses = [rule.clause for rule in rules if rule.clause]
    if len(clauses) > _MOST_CLAUSES:
        clauses[_MOST_CLAUSES - 1 :] = [f"keeps {len(clauses) - _MOST_CLAUSES + 1:,} more limits"]
    return joined(clauses)


def service_in_words(instance: Network) -> str:
    """The time at a stop, such as "20 min to 1 h". It is empty where stops take no time."""
    service = np.delete(instance.service, instance.depot)
    ends = (service.min(), service.max()) if service.any() else ()
    return " to ".join(dict.fromkeys(map(instance.shown_units.length_text, ends)))


def usages(instance: Network, tour: Sequence[int]) -> list[Usage]:
    """Of the minimum prize and the budget, and then of the limits."""
    rules = [rule for rule in instance.additive_rules if not isinstance(rule, LimitRule)]
    return [_usage(rule, rule.title, tour) for rule in rules] + limit_usages(instance, tour)


def limit_usages(instance: Network, tour: Sequence[int]) -> list[Usage]:
    """Many limits on groups count as one here."""
    return [_usage(rule, f"Limit on {title}", tour) for title, rule in shown_limits(instance).items()]


def _usage(rule: AdditiveRule, title: str, tour: Sequence[int]) -> Usage:
    return Usage(rule.name, title, rule.amount_text(rule.total(tour)), rule.bounds_text, rule.share_used(tour))
