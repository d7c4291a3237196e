"""A table's columns of opening hours, time windows and appointments."""
