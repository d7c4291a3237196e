"""Cells that hold a distance or a time, with or without a unit of their own."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from pctsp.formats.drafts.costs import is_no_cost
from pctsp.formats.quantities import METRES, SECONDS, Quantity, converted, factor, is_clock, quantity
from pctsp.formats.source import shortened
from pctsp.formats.tables.notation import NO_VALUE, CellPlace, Notation, is_number, value_of
from pctsp.problem.arrays import LARGEST_NUMBER, Floats


class Measures:
    """Reads cells into one unit: minutes for all durations, and the largest of the units of distance."""

    def __init__(self, notation: Notation, sample: Iterable[str], named: str | None, *, times: bool = False) -> None:
        """`named` is the unit that a header gives. With `times`, the cells are known to be durations."""
        self.notation = notation
        written = set(sample)
        cells = {cell: found for cell in written if (found := quantity(cell))}
        units = {found.unit for found in cells.values()}
        self.unit = named
        if units & SECONDS.keys() or (times and units):
            self.unit = named if times and named in SECONDS else "min"
        elif units and named not in METRES:
            self.unit = max(units, key=METRES.__getitem__)
        self.has_units = bool(units)
        if self.unit == "min" and units - {"min"} and not times:
            notation.grid.notices.append("Durations were read as minutes.")
        if units and not named and (bare := [cell for cell in written if is_number(cell) and value_of(cell) > 0]):
            notation.grid.notices.append(
                f"Some cells have a unit and some do not; a number such as {min(bare)!r} was read in {self.unit}."
            )
        if clock := min(filter(is_clock, cells), default=None):
            notation.grid.notices.append(f"A time such as {clock!r} was read as hours and minutes.")

    def values(self, cells: Sequence[str], place: Callable[[int], CellPlace]) -> Floats:
        """NaN for a blank, and for the usual signs for no value."""
        if not self.has_units:
            return self.notation.numbers(cells, place, NO_VALUE)
        found = [self._quantity(cell) for cell in cells]
        numbers = [part.number if part else cell for part, cell in zip(found, cells, strict=True)]
        values = self.notation.numbers(numbers, place, NO_VALUE)
        for at, part in enumerate(found):
            if part and (self.unit is None or factor(part.unit, self.unit) is None):
                raise self.notation.error(place(at), f"is {shortened(cells[at])}, but the others are in {self.unit}")
            if part:
                values[at] = converted(float(values[at]), part.unit, str(self.unit))
        return values

    def costs(self, cells: Sequence[str], place: Callable[[int], CellPlace]) -> Floats:
        """The numbers that stand for no connection are left for `without_signs`."""
        values = self.values(cells, place)
        for at in np.flatnonzero(is_no_cost(values)).tolist():
            fault = f"is {cells[at]}; it must be a number from 0 to {LARGEST_NUMBER:g}, or blank for no connection"
            raise self.notation.error(place(at), fault)
        return values

    def _quantity(self, cell: str) -> Quantity | None:
        found = quantity(cell)
        return found._replace(unit="min") if found and found.unit == "m" and self.unit in SECONDS else found
