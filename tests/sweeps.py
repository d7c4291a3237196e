"""Long sweeps, of which the tests take a sample. `python -m benchmarks.sweeps` runs the rest of them, as CI does."""

import inspect
import os

REST = "PCTSP_REST_OF_SWEEPS"  # the environment variable that it sets


def sampled(cases):
    """The first quarter of the cases, or the others for the rest of a sweep. Call it in the test or its decorator."""
    cases = list(cases)
    count = -(-len(cases) // 4)
    return (cases[count:] or cases) if os.environ.get(REST) else cases[:count]


def is_sweep(test):
    return "sampled(" in inspect.getsource(test)
