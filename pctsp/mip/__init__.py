"""Linear relaxations, cuts, branch-and-cut and compact models."""
