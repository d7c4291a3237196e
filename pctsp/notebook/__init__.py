"""The notebook: its store, and its exports."""
