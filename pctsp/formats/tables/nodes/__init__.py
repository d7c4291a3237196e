"""Tables with one row a node."""
