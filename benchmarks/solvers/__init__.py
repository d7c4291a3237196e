"""The solvers' figures, with the peers beside them: `python -m benchmarks.solvers`."""
