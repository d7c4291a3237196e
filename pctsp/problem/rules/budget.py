"""The budget: the most that a tour's length may be."""

import math
from collections.abc import Sequence

from pctsp.problem.clock import allowed
from pctsp.problem.days import on_day
from pctsp.problem.rules.rule import REQUIRED_STOPS, ROUNDING_ALLOWANCE, AdditiveRule, Resource


class Budget(AdditiveRule):
    name = "budget"
    noun = "a budget"

    @property
    def most(self) -> float:
        assert self.instance.budget is not None
        return self.instance.budget

    @property
    def day_end(self) -> float:
        """The time on the clock by which the tour must be over."""
        return self.instance.start_time + self.most

    @property
    def title(self) -> str:
        if self.instance.days > 1:
            return "Longest day"
        return "Time" if self.instance.shown_units.length_is_time else "Length"

    @property
    def bounds(self) -> tuple[None, float]:
        return None, self.most

    @property
    def clause(self) -> str:
        each_day = " each day" if self.instance.days > 1 else ""
        if self.instance.on_clock and self.instance.shown_units.length_is_time:
            start, end = map(self.instance.shown_units.clock_text, (self.instance.start_time, self.day_end))
            return f"runs from {start} to {end} at the latest{each_day}"
        verb = "takes" if self.instance.shown_units.length_is_time else "has a length of"
        return f"{verb} {self.bounds_text}{each_day}"

    @property
    def demand(self) -> str:
        return f"the budget of {self.amount_text(self.most)}"

    @property
    def cost_of_length(self) -> float:
        """What one unit of length is in the unit of the costs, in which the resource counts."""
        return self.instance.cost_per_unit * self.instance.speed

    def total(self, tour: Sequence[int]) -> float:
        """Of several days, the longest."""
        if self.instance.days > 1:
            return max(day.length for day in self.instance.schedule_of(tour).by_day)
        return self.instance.length_of(tour)

    def amount_text(self, amount: float) -> str:
        return self.instance.shown_units.length_text(amount)

    def violations(self, tour: Sequence[int]) -> list[str]:
        instance = self.instance
        if not instance.has_clock_rules:
            length = self.total(tour)
            return [self._why_over(length)] if self.most * (1 + ROUNDING_ALLOWANCE) < length < math.inf else []
        return [
            on_day(instance, day, self._why_over(times.length))
            for day, times in enumerate(instance.schedule_of(tour).by_day)
            if day >= instance.today and allowed(self.day_end) < times.end < math.inf
        ]

    def _why_over(self, length: float) -> str:
        units, text = self.instance.shown_units, self.amount_text
        if self.instance.on_clock and units.length_is_time:
            end, limit = map(units.clock_text, (self.instance.start_time + length, self.day_end))
            return f"The tour ends at {end}, which is {text(length - self.most)} after the day's end, {limit}."
        return f"The tour's length is {text(length)}, which is {text(length - self.most)} over {self.demand}."

    def resource(self) -> Resource:
        service = self.instance.service * self.cost_of_length
        service[self.instance.depot] = 0
        # Half the allowance, so that rounding cannot make `violations` refuse a tour that is within this bound.
        most = self.most * self.cost_of_length * (1 + ROUNDING_ALLOWANCE / 2)
        return Resource(service, travel=1.0, most=most, rule=self)

    def why_no_tour(self, attainable: float, others: Sequence[str], *, exact: bool) -> str:
        needed, text = attainable / self.cost_of_length, self.amount_text
        verb = "need" if len(others) > 1 or REQUIRED_STOPS in others else "needs"
        least = text(needed) if exact else f"at least {text(needed)}"
        budget = f"the {text(self.most)}" if self.instance.shown_units.length else self.demand
        subject, excess = " and ".join(others) or "any tour", text(needed - self.most)
        return f"No tour fits: {subject} {verb} {least} of {budget}, which is {excess} too much."
