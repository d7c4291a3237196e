"""The solvers of the TSP with priority prizes."""
