"""Random numbers inside kernels. Each search owns its state, so threads do not disturb each other."""

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import helper


def new_rng(random: np.random.Generator) -> Ints:
    return random.integers(1, 2**62, 1)


@helper
def uniform(rng: Ints) -> float:
    """Draws a number in [0, 1) from the top bits of a 64-bit linear congruential generator."""
    rng[0] = rng[0] * 6364136223846793005 + 1442695040888963407
    return ((rng[0] >> 11) & (2**53 - 1)) / 2.0**53


@helper
def below(rng: Ints, limit: int) -> int:
    return int(uniform(rng) * limit)


@helper
def log_uniform(rng: Ints, largest: int) -> int:
    """Draws a number from 1 to `largest`, each order of magnitude about equally often."""
    return int((largest + 1.0) ** uniform(rng))
