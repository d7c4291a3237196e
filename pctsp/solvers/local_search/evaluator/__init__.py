"""The only part of the local search that reads the rules of a problem.

A move reports its change to a tour's `Totals`. This package says whether the change is allowed and what it is worth.
"""
