"""The local search that every method shares, on Numba kernels."""
