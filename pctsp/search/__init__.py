"""Local search and metaheuristics, on Numba kernels."""
