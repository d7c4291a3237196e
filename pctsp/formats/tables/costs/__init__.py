"""Tables about pairs: cost matrices, lists of connections, and prizes by position."""
