"""Experiments: every method on every instance with every seed, and the tables that papers print."""
