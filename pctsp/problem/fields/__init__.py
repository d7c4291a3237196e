"""The table of an instance's fields, and the shapes that their values have."""
