"""Choosing the regions of a large instance, by a race of tours from coarse models."""
