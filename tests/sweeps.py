"""Long sweeps, of which the tests take a sample. `python -m benchmarks.sweeps` runs them whole, and so does CI."""

import os

WHOLE = "PCTSP_WHOLE_SWEEPS"  # the environment variable that it sets


def sampled(cases):
    """The first third of the cases, or all of them for a whole sweep."""
    cases = list(cases)
    return cases if os.environ.get(WHOLE) else cases[: -(-len(cases) // 3)]
