"""Finding the cuts that a fractional solution violates."""
