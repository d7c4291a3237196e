"""Lessons: traces of the real solvers, told step by step."""
