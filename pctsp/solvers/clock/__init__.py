"""The solvers for a PCTSP on the clock, whose rules depend on the order of the stops."""
