"""What a reader found in a file, and the checks that all readers apply to it."""
