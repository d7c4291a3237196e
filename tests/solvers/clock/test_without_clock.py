"""Branch-and-cut alone proves a day whose legs have a price as well as a time, as they have on real streets."""

from dataclasses import replace

import numpy as np
import pytest

from pctsp.solvers.clock.without_clock import bound_without_clock
from pctsp.solvers.normal import normalise
from pctsp.solvers.run import Run
from tests.clock_truth import awkward_day
from tests.sweeps import sampled


def priced_day(seed, size):
    """Its times have nothing to do with its costs, and it has no windows or breaks."""
    day, random = awkward_day(seed, size), np.random.default_rng(seed)
    times = random.integers(0 if size is None else 12, 40, day.times.shape)
    times = np.minimum(times, times.T) if seed % 2 else times
    np.fill_diagonal(times, 0)
    instance, length = day.instance, int(random.integers(60, 160))
    costs = instance.costs * (1, 1, 0.01, 1000)[seed % 4]
    changes = {"costs": costs, "roads": None, "shortest_paths": False, "windows": None, "breaks": ()}
    changes |= {"objective": "profit" if seed % 3 else "cost", "budget": length / instance.speed}
    instance = instance.replace(times=times / instance.speed, **changes)
    return replace(day, instance=instance, times=times, windows={}, breaks=[], end=day.start + length)


@pytest.mark.parametrize(("size", "seeds"), [(None, 120), (13, 18)])
def test_it_proves_the_optimum_that_enumeration_finds(size, seeds):
    for seed in sampled(range(seeds)):
        day = priced_day(seed, size)
        best = day.optimum() if size is None else day.optimum_by_subsets()
        run = Run(normalise(day.instance, on_clock=True), time_limit=60)
        bound_without_clock(run.problem, run, 60, lambda tour: None, "mincut", "all")
        assert run.proven, seed
        assert run.shown(run.value) == (None if best is None else pytest.approx(best, abs=1e-6)), seed
