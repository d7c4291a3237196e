"""Questions that take several solves: what-if, trade-offs, experiments."""
