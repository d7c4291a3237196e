"""Exact methods for the TSP with priority prizes."""
