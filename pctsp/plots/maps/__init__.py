"""Instances and tours on a map."""
