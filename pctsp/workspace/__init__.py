"""The notebook store, and runs in background processes."""
