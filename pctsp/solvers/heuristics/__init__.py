"""GRASP, clustering search, evolutionary clustering search and tabu search for the PCTSP."""
