"""Tabu search for the TSP with priority prizes."""
