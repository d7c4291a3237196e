"""Edits to an instance: making, applying, undoing and replaying them."""
