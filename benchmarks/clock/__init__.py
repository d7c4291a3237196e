"""Days on the clock: the published cases with time windows, beside PyVRP, OR-Tools routing and CP-SAT."""
