"""What a reader found, and the rules that complete it. They are the same for every format, and each is told."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pctsp.formats.limits import LIMITS
from pctsp.formats.source import Source
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance, prize_amount
from pctsp.problem.options import Option
from pctsp.problem.priority import PriorityInstance

COST_PER_UNIT = Option("cost_per_unit", 1.0, "The cost of one unit of distance.", minimum=1e-12, maximum=1e12)
PLAIN_TSP = "There are no prizes or penalties, so this is the plain TSP: every node is visited."


@dataclass
class Draft:
    """A constructor's arguments. What the file does not say is absent, not a default."""

    fields: dict[str, Any]
    kind: type[AnyInstance] = Instance
    notices: list[str] = field(default_factory=list)
    usual_minimum: str | None = None  # what the format's authors use, where the file holds no minimum

    @property
    def size(self) -> int:
        return len(self.fields["coordinates"] if self.fields.get("costs") is None else self.fields["costs"])

    def completed(
        self,
        source: Source,
        min_prize: float | str | None = None,
        objective: str | None = None,
        cost_per_unit: float | None = None,
    ) -> AnyInstance:
        """The instance, with the user's settings in place of the file's."""
        given = {key: value for key, value in (("min_prize", min_prize), ("objective", objective)) if value is not None}
        if given and self.kind is PriorityInstance:
            raise source.error("a TSPPP visits every node for profit, so it takes no minimum prize or objective")
        if min_prize is not None:
            prize_amount(min_prize, 1)  # a fault in the argument is not the file's
        self.fields |= given
        check_size(source, self.size, kind=self.kind)
        if cost_per_unit is not None:
            self._scale(COST_PER_UNIT.checked(cost_per_unit))
        try:
            if self.kind is Instance:
                self._settle_goal()
            self.fields.setdefault("name", source.stem)
            return self.kind(**self.fields, notices=dict.fromkeys([*source.notices, *self.notices]))
        except InputError as error:
            raise source.error(str(error)[0].lower() + str(error)[1:]) from None

    def _scale(self, cost_per_unit: float) -> None:
        if self.fields.get("costs") is None:
            self.fields["cost_per_unit"] = cost_per_unit
        else:
            self.fields["costs"] = self.fields["costs"] * cost_per_unit

    def _settle_goal(self) -> None:
        fields = self.fields
        if "min_prize" not in fields and self.usual_minimum:
            fields["min_prize"] = self.usual_minimum
            self.notices.append(f"The file holds no minimum prize, so it is {self.usual_minimum} of all prizes.")
        has_minimum = prize_amount(fields.get("min_prize", 0), 1) > 0
        if "prizes" not in fields and has_minimum:
            fields["prizes"] = np.ones(self.size)
            self.notices.append("There are no prizes, so each node counts as 1 toward the minimum, the depot too.")
        elif not fields.keys() & {"prizes", "penalties", "required"}:
            fields["required"] = sorted(set(range(self.size)) - set(fields.get("forbidden", ())))
            self.notices.append(PLAIN_TSP)
        elif not fields.keys() & {"prizes", "penalties"}:
            self.notices.append("There are no prizes or penalties, so only the required nodes need a visit.")
        elif "objective" not in fields and not has_minimum and np.any(fields.get("prizes", 0)):
            penalised = np.flatnonzero(fields.get("penalties", 0))
            if np.any(penalised != fields.get("depot", 0)):
                self.notices.append(
                    "There is no minimum prize, so only travel and penalties decide the tour. "
                    "Set a minimum, or choose the profit objective, to make the prizes count."
                )
            else:
                fields["objective"] = "profit"
                self.notices.append(
                    "There are prizes but no penalties and no minimum, so the objective is profit: prizes less travel."
                )


def check_size(source: Source, size: int, place: int | str = "", kind: type[AnyInstance] = Instance) -> None:
    """Refuses a number of nodes beyond the limit, before anything of that size is built."""
    try:
        kind.check_size(size)
        LIMITS.check_nodes(size)
    except InputError as error:
        raise source.error(str(error)[0].lower() + str(error)[1:], place) from None
