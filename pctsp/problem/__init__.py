"""Instances, tours, results and their evaluation. Imports nothing else from the package."""
