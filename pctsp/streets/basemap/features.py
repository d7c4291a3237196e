"""What a map draws of an extract, as arrays that are mapped into memory, so that a large extract opens at once."""

from enum import IntEnum
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pctsp.problem.arrays import Floats, Ints

STEPS_PER_DEGREE = 10_000_000  # as OpenStreetMap stores them


class Kind(IntEnum):
    """Of a line. The first three are rings around areas."""

    GREEN = 0  # woods and parks
    SEA = 1
    WATER = 2
    COAST = 3  # only where it is too broken to tell the sea from the land
    RIVER = 4
    STREAM = 5
    BORDER = 6
    RAILWAY = 7
    PATH = 8
    SERVICE_ROAD = 9
    STREET = 10
    SECONDARY_ROAD = 11
    MAIN_ROAD = 12


class Rank(IntEnum):
    """Of a name, from the most important."""

    CITY = 0
    TOWN = 1
    VILLAGE = 2
    NEIGHBOURHOOD = 3
    STREET = 4


class Basemap(NamedTuple):
    """Points are rows of longitude and latitude, and boxes are rows of west, south, east and north."""

    box: Floats  # of the area that the extract covers, in degrees
    points: NDArray[np.int32]  # of all lines, one after the other, in steps
    tolerances: NDArray[np.float32]  # metres by which the line would move without each point
    starts: Ints  # where each line begins, and where the last ends
    kinds: NDArray[np.uint8]
    boxes: NDArray[np.int32]  # in steps. A hole follows its outer ring, and has that ring's box.
    name_points: Floats  # in degrees
    name_ranks: NDArray[np.uint8]
    name_starts: Ints
    name_bytes: NDArray[np.uint8]

    def name(self, index: int) -> str:
        return self.name_bytes[self.name_starts[index] : self.name_starts[index + 1]].tobytes().decode()

    def save(self, folder: Path) -> None:
        folder.mkdir()
        for field, array in self._asdict().items():
            np.save(folder / f"{field}.npy", array)

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(*(np.asarray(np.load(folder / f"{field}.npy", mmap_mode="r")) for field in cls._fields))
