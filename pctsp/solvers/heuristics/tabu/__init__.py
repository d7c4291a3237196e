"""Tabu search for the PCTSP, and the tabu list and stages that it shares with the TSPPP."""
