"""Ruin and recreate with simulated annealing, after the string removals of Christiaens and Vanden Berghe."""
