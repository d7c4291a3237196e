"""When a heuristic has done enough."""

from pctsp.problem.result import StopReason
from pctsp.solvers.run import Run


class Rounds:
    """Counts a heuristic's iterations. It ends at a limit, or after `patience` of them with no better tour.

    0 turns either rule off. Neither looks at the clock, so a run that ends by one of them repeats exactly.
    """

    def __init__(self, run: Run, limit: int, patience: int) -> None:
        self.run = run
        self.limit = limit
        self.patience = patience
        self.count = self._improved_at = 0
        self._value = run.value

    def another(self, steps: int = 1) -> int:
        """How many of the next `steps` iterations to do, which are then counted."""
        run = self.run
        if run.value < self._value:
            self._value, self._improved_at = run.value, self.count
        if self.limit and self.count >= self.limit:
            run.end(StopReason.ITERATION_LIMIT)
        elif self.patience and self.count - self._improved_at >= self.patience:
            run.end(StopReason.STAGNATED)
        # The first iteration is always begun, so that there is a tour however short the time.
        if run.over() and self.count:
            return 0
        steps = min(steps, self.limit - self.count) if self.limit else steps
        self.count = run.details["iterations"] = self.count + steps
        return steps
