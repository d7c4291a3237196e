"""Edits to an instance, and the questions that take several solves: what-if, break-even and trade-off."""
