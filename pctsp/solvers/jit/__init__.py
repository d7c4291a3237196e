"""Compiles functions with Numba, and keeps the compiled code in a cache on disk."""
