"""A router that answers from the tables of an instance on streets, so that the engine is asked only for new places."""

from collections.abc import Sequence

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.streets import Point
from pctsp.problem.unit_names import METRES, SECONDS, unit_named
from pctsp.streets.places import points_of
from pctsp.streets.routers.router import Route, Router, Table
from pctsp.streets.watch import Watch

_DECIMALS = 3  # of a metre or a second. Rounding undoes the conversion of units, so a table is the same each time.


class NotMeasured(InputError):
    """Some of the places are in no table that is at hand, so the engine has to be asked."""


class KeptTable(Router):
    """It holds for the instance's own mode. Without an `engine`, a place that the instance lacks is `NotMeasured`."""

    is_server = False

    def __init__(self, instance: AnyInstance, engine: Router | None = None) -> None:
        assert instance.streets is not None
        self.id, self.name = instance.streets.source_id, instance.streets.source_name
        self._instance, self._streets, self._engine = instance, instance.streets, engine

    def table(self, origins: Sequence[Point], destinations: Sequence[Point], mode: str, watch: Watch) -> Table:
        places = list(dict.fromkeys([*origins, *destinations]))
        node, tables = self._kept()
        old, new = [place for place in places if place in node], [place for place in places if place not in node]
        joins = {place: self._streets.known.joins.get(place, place) for place in old}
        both, count = np.zeros((2, len(places), len(places))), len(old)
        kept = np.array([node[place] for place in old], dtype=int)
        both[:, :count, :count] = tables[:, kept][:, :, kept]
        if new:
            if self._engine is None:
                raise NotMeasured(f"Some places have not been measured on the streets of {self.name} yet.")
            rows = self._engine.table(new, old + new, mode, watch)
            both[:, count:] = rows.metres, rows.seconds
            joins |= zip(new, rows.origins, strict=True)
            if old:
                columns = self._engine.table(old, new, mode, watch)
                both[:, :count, count:] = columns.metres, columns.seconds
        index = {place: at for at, place in enumerate(old + new)}
        part = np.ix_([index[place] for place in origins], [index[place] for place in destinations])
        metres, seconds = (table[part].round(_DECIMALS) for table in both)
        return Table(metres, seconds, [joins[place] for place in origins], [joins[place] for place in destinations])

    def routes(self, legs: Sequence[tuple[Point, Point]], mode: str, watch: Watch) -> list[Route | None]:
        return [None] * len(legs) if self._engine is None else self._engine.routes(legs, mode, watch)

    def _kept(self) -> tuple[dict[Point, int], Floats]:
        """Each place's index, and the engine's metres and seconds. There are none if their units are not known."""
        instance, streets, units = self._instance, self._streets, self._instance.shown_units
        distance, length, seconds = str(unit_named(units.distance)), str(unit_named(units.length)), streets.seconds
        if seconds is None and instance.times is not None and length in SECONDS:
            seconds = instance.times * SECONDS[length] / (1 + streets.margin)
        if seconds is None or distance not in METRES:
            return {}, np.zeros((2, 0, 0))
        metres = instance.costs / instance.cost_per_unit * METRES[distance]
        return {place: node for node, place in enumerate(points_of(instance))}, np.stack([metres, seconds])
